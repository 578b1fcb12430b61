package main

import (
	"cmp"
	"debug/buildinfo"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)`)

// addNotices copies the licence files of Go and of each module that is linked into a program, to a folder for each under dir.
func addNotices(program, dir string) error {
	info, err := buildinfo.ReadFile(program)
	if err != nil {
		return err
	}
	sources := map[string][]string{"go": {"env", "GOROOT"}}
	for _, module := range info.Deps {
		sources[module.Path] = []string{"list", "-m", "-f", "{{.Dir}}", module.Path}
	}
	for name, query := range sources {
		folder, err := exec.Command("go", query...).Output()
		if err == nil {
			err = copyNotices(strings.TrimSpace(string(folder)), filepath.Join(dir, filepath.FromSlash(name)))
		}
		if err != nil {
			return fmt.Errorf("the notices of %s: %w", name, err)
		}
	}
	return nil
}

func copyNotices(from, to string) error {
	entries, err := os.ReadDir(from)
	if err = cmp.Or(err, os.MkdirAll(to, 0o755)); err != nil {
		return err
	}
	found := false
	for _, entry := range entries {
		if entry.IsDir() || !noticeName.MatchString(entry.Name()) {
			continue
		}
		text, err := os.ReadFile(filepath.Join(from, entry.Name()))
		if err = cmp.Or(err, os.WriteFile(filepath.Join(to, entry.Name()), text, 0o644)); err != nil {
			return err
		}
		found = true
	}
	if !found {
		return fmt.Errorf("%s has no licence file", from)
	}
	return nil
}
