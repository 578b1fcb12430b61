package dissect_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// Each bit after the MAC header is damaged in turn. A PDU that then has an error keeps its faults, and no secret.
func TestAMisreadPDUKeepsItsFaultAndNoSecret(t *testing.T) {
	const ssi, text, macHeader = 0x9E6B47, "Kqzvxjwk", 43
	kit := testkit.New("", ie.Either)
	secrets := []string{fmt.Sprintf("%024b", ssi)}
	for i := range len(text) - 2 {
		secrets = append(secrets, fmt.Sprintf("%08b%08b%08b", text[i], text[i+1], text[i+2]))
	}
	for _, layers := range []string{
		`"cmce":{"pdu":"D-STATUS","calling_party_ssi":%d,"pre_coded_status":0}`,
		`"cmce":{"pdu":"D-STATUS","calling_party_ssi":%d,"pre_coded_status":0},"llc":{"pdu":"BL-UDATA","pdu_type":6}`,
		`"mm":{"pdu":"D-LOCATION UPDATE ACCEPT","location_update_accept_type":3,"ssi":%d}`,
		`"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":%d},"sds":{"pdu":"SDS-SIMPLE TEXT","text":"` + text + `"}`,
	} {
		var whole string
		reader := capture.Reader{OnBlock: func(b *capture.Block) error { whole = b.Bits.String(); return nil }}
		testkit.Must(t, reader.Read(kit.Pack(t, fmt.Sprintf(`{"mac":{"ssi":5},`+layers+`}`, ssi))))
		faulty := 0
		for at := macHeader; at < 110; at++ {
			block := []byte(whole)
			block[at] ^= 1
			input := withBlocks(t, string(block))
			result := anonymize(t, kit, input).pcap
			worst := ie.Clean
			kit.Each(t, bytes.NewReader(input), func(r *dissect.Record) { worst = max(worst, r.Unfolded().Worst()) })
			if worst < ie.Error {
				continue
			}
			faulty++
			if want, got := outline(t, kit, input)[0], outline(t, kit, result)[0]; want != got {
				t.Errorf("bit %d of %s: %s has become %s", at, layers, want, got)
			}
			if runs := runsOf(t, kit, result); slices.ContainsFunc(secrets, func(s string) bool { return runs[s] }) {
				t.Errorf("bit %d of %s: a secret is left", at, layers)
			}
		}
		if faulty == 0 {
			t.Errorf("no damage to %s gives an error", layers)
		}
	}
}

// A made-up time would make a likely pre-emption firm, and one after a warning early.
func TestPDUsWithNoTimeGetNone(t *testing.T) {
	const line = "DEBUG [entities/llc] llc.rs:9: rx_prim: SapMsg { msg: %[1]s(%[1]s { pdu: BitBuffer { <0 ^0 >%d ^%s }, " +
		"main_address: TetraAddress { ssi: %d, ssi_type: Issi } }) }\n"
	kit := testkit.New("", ie.Either)
	sample, err := os.ReadFile(filepath.Join(testkit.Root(t), "samples/preemption.pcap"))
	testkit.Must(t, err)
	var log []byte
	kit.Each(t, bytes.NewReader(sample), func(r *dissect.Record) {
		if i := r.Tree.Layer(capture.LayerLLC); i >= 0 {
			n, primitive := r.Tree.Nodes[i], map[ie.Direction]string{ie.Down: "TmaUnitdataReq", ie.Up: "TmaUnitdataInd"}[r.Dir]
			log = fmt.Appendf(log, line, primitive, n.Width, r.Tree.Bits.String()[n.Offset:n.End()], r.SSI)
		}
	})
	if !strings.Contains(story(t, log), `"likely"`) {
		t.Fatalf("the log has no likely pre-emption:\n%s", story(t, log))
	}
	sameStory(t, log, true)

	var saved bytes.Buffer
	packer := kit.Catalog.NewPacker(capture.NewWriter(&saved).Write)
	kit.Each(t, bytes.NewReader(log), func(r *dissect.Record) { testkit.Must(t, errors.Join(packer.AddRecord(r), packer.Flush())) })
	if want, got := story(t, log), story(t, saved.Bytes()); got != want {
		t.Errorf("the log says\n%s\nand its saved copy\n%s", want, got)
	}
}
