package cmd_test

import "testing"

func TestTheCommandEndsWhenTheCheckIsKilled(t *testing.T) {
	t.Parallel()
	// A script that gets no signal ends with its sleep, and prints no more.
	check, _, _, complaints := start(t, "check", "--listen", "0", "--", "sh", "-c", `sleep 100 & trap 'kill $!; echo told; exit' TERM; echo ready; wait`)
	expectLine(t, complaints, "listening on")
	expectLine(t, complaints, "ready")
	check.Process.Kill()
	expectLine(t, complaints, "told")
}
