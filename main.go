// Command ppcdump dissects TETRA priority signalling: SS-PPC, SS-PC, SS-CRT and the layers that carry them.
package main

import (
	"os"

	"ppcdump/cmd"
)

func main() { os.Exit(cmd.Execute()) }
