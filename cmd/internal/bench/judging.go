//go:build unix

package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"text/tabwriter"
	"time"
)

var stacks = flag.String("stacks", filepath.Join("..", "shared", "data", "stacks", "flowstation"),
	"a folder with a base station's long runs, as soak*.pcap.zst and soak*.log.zst; without it, those rows are left out")

// judging compares the time that check takes with that of read, on real traffic.
func (b *bench) judging() error {
	cell, err := b.cell()
	if err != nil {
		return err
	}
	type input struct {
		name  string
		files []string
	}
	inputs := []input{{cell + ", 40 times over", []string{b.path("cell.pcap")}}}
	for _, kind := range []string{"pcap", "log"} {
		if files, _ := filepath.Glob(filepath.Join(*stacks, "soak*."+kind+".zst")); files != nil {
			inputs = append(inputs, input{fmt.Sprintf("%d soak runs, each as a %s", len(files), kind), files})
		}
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "input\tread\tcheck\tratio\tat most")
	for _, in := range inputs {
		var reading, checking []time.Duration
		var ratios []float64
		for range *runs {
			var read, check time.Duration
			for _, file := range in.files {
				for command, total := range map[string]*time.Duration{"read": &read, "check": &check} {
					u, err := measure(b.ppcdump, command, file)
					if err != nil {
						return err
					}
					*total += u.wall
				}
			}
			reading, checking, ratios = append(reading, read), append(checking, check), append(ratios, float64(check)/float64(read))
		}
		fmt.Fprintf(table, "%s\t%.3f s\t%.3f s\t%.2f\t1.5\n", in.name, median(reading).Seconds(), median(checking).Seconds(), median(ratios))
	}
	fmt.Fprintln(table)
	return table.Flush()
}
