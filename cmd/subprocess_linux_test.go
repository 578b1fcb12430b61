package cmd_test

import "testing"

func TestTheCommandEndsWhenTheCheckIsKilled(t *testing.T) {
	t.Parallel()
	// The script prints "told" only if it gets SIGTERM. Otherwise it ends silently after its sleep.
	check, _, _, stderr := startPpcdump(t, "check", "--listen", "0", "--", "sh", "-c", `sleep 100 & trap 'kill $!; echo told; exit' TERM; echo ready; wait`)
	expectLine(t, stderr, "listening on")
	expectLine(t, stderr, "ready")
	check.Process.Kill()
	expectLine(t, stderr, "told")
}
