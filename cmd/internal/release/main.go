// Command release builds static archives for Linux, macOS and Windows on amd64 and arm64, with
// man pages, completions, the manual, the samples, licence notices and checksums. Run it from the top of a clone:
//
//	go run ./cmd/internal/release
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"ppcdump/cmd"
)

func main() {
	out := flag.String("o", ".dist", "the folder for the archives")
	flag.Parse()
	if err := release(*out); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(out string) error {
	var sums bytes.Buffer
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			name, archive, err := buildArchive(system, arch)
			if err = cmp.Or(err, os.WriteFile(filepath.Join(out, name), archive, 0o644)); err != nil {
				return fmt.Errorf("%s/%s: %w", system, arch, err)
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
			fmt.Println(filepath.Join(out, name))
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// buildArchive returns the archive for one platform. It holds a single folder that is named like the archive.
func buildArchive(system, arch string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "ppcdump-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name = fmt.Sprintf("ppcdump_%s_%s", system, arch)
	dir := filepath.Join(stage, name)
	if err := addFiles(dir); err != nil {
		return name, nil, err
	}
	c := exec.Command("go", "build", "-trimpath", "-buildvcs=auto", "-ldflags=-s -w", "-o", dir, ".")
	c.Env, c.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
	if err := c.Run(); err != nil {
		return name, nil, err
	}
	program := "ppcdump"
	if system == "windows" {
		program += ".exe"
	}
	if err := addNotices(filepath.Join(dir, program), filepath.Join(dir, "notices")); err != nil {
		return name, nil, err
	}
	var packed bytes.Buffer
	if system == "windows" {
		err, name = writeArchive(os.DirFS(stage), zip.NewWriter(&packed)), name+".zip"
	} else {
		zipped := gzip.NewWriter(&packed)
		err, name = cmp.Or(writeArchive(os.DirFS(stage), tar.NewWriter(zipped)), zipped.Close()), name+".tar.gz"
	}
	return name, packed.Bytes(), err
}

type archiver interface {
	AddFS(fs.FS) error
	io.Closer
}

func writeArchive(files fs.FS, to archiver) error { return cmp.Or(to.AddFS(files), to.Close()) }

// addFiles fills dir with everything but the program and the licence notices.
func addFiles(dir string) error {
	readme, err := os.ReadFile("README.md")
	if err != nil {
		return fmt.Errorf("run this from the top of a clone: %w", err)
	}
	path := func(parts ...string) string { return filepath.Join(dir, filepath.Join(parts...)) }
	root := cmd.New()
	return cmp.Or(
		os.CopyFS(path("docs"), os.DirFS("docs")),
		os.CopyFS(path("samples"), os.DirFS("samples")),
		os.WriteFile(path("README.md"), readme, 0o644),
		os.MkdirAll(path("man", "man1"), 0o755),
		writeManPages(path("man", "man1")),
		os.MkdirAll(path("completions"), 0o755),
		root.GenBashCompletionFileV2(path("completions", "ppcdump.bash"), true),
		root.GenZshCompletionFile(path("completions", "_ppcdump")),
		root.GenFishCompletionFile(path("completions", "ppcdump.fish"), true),
		root.GenPowerShellCompletionFileWithDesc(path("completions", "ppcdump.ps1")))
}
