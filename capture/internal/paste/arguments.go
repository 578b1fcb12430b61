package paste

import (
	"slices"
	"strings"

	"ppcdump/ieformat"
)

// JoinArguments joins the arguments that together make up one PDU. It also joins a lone "up" or "down" to the PDU after it.
func JoinArguments(args []string, notation Notation) []string {
	var joined []string
	for len(args) > 0 {
		n := 0
		if isDirection(args[0]) && len(args) > 1 {
			n++
		}
		words := args[n:]
		if next := slices.IndexFunc(words[1:], isDirection); next >= 0 {
			words = words[:next+1]
		}
		if (joined == nil || n > 0) && notation != Base64Notation && (areBytes(words) || areBitGroups(words, notation) || areDumpRow(words)) {
			n += len(words) - 1
		} else {
			n += literalWords(words) - 1
		}
		joined, args = append(joined, strings.Join(args[:n+1], " ")), args[n+1:]
	}
	return joined
}

func isDirection(arg string) bool { return direction([]byte(arg)) != ieformat.Either }

// areBytes reports whether each argument has the width of a byte. It does not check the digits, so that a mistyped
// byte is an error in one PDU and does not split it into several.
func areBytes(args []string) bool {
	for i, arg := range args {
		if i == len(args)-1 {
			arg, _, _ = strings.Cut(arg, "/")
		}
		digits, prefixed := strings.CutPrefix(strings.ToLower(strings.TrimRight(arg, ",:")), "0x")
		if len(digits) != 2 && !(len(digits) == 1 && (prefixed || i == len(args)-1)) {
			return false
		}
	}
	return true
}

// areBitGroups reports whether the arguments are groups of bits, of which at least one is too short to be a PDU.
func areBitGroups(args []string, notation Notation) bool {
	bits, others, short := 0, 0, false
	for i, arg := range args {
		arg, _, _ = strings.Cut(arg, "/")
		if i == 0 {
			arg = strings.TrimPrefix(arg, "0b")
		}
		if strings.Contains(arg, " ") || strings.HasPrefix(arg, "0b") {
			return false
		}
		n := strings.Count(arg, "0") + strings.Count(arg, "1")
		bits, short = bits+n, short || n < minBareBits
		others += len(strings.Trim(arg, "^,")) - n - strings.Count(strings.Trim(arg, "^"), "^")
	}
	if notation == BitNotation {
		// With --input bits, the user may mean short PDUs, but no PDU is shorter than a BL-ACK.
		return slices.ContainsFunc(args, func(arg string) bool { return len(arg) < 5 })
	}
	return notation == AnyNotation && short && others == 0 && bits >= minBareBits
}

// areDumpRow reports whether the arguments are the words of a dump, starting with its offset.
func areDumpRow(args []string) bool {
	return !strings.ContainsAny(args[0], " \t\n") && startsDump([]byte(strings.Join(args, " ")))
}

// literalWords returns how many arguments it takes to close a bracket that the first one opens, or 1 if it opens none.
func literalWords(args []string) int {
	if at := strings.LastIndexAny(args[0], "{[]}"); at < 0 || args[0][at] == ']' || args[0][at] == '}' {
		return 1
	}
	if last := slices.IndexFunc(args[1:], func(arg string) bool { return strings.ContainsAny(arg, "]}") }); last >= 0 {
		return last + 2
	}
	return len(args)
}
