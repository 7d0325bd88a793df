//go:build linux

package native_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"gdpl/runtime/internal/solving/native"
)

// machine has an empty cache, and a pip that delivers the wheel of a solver named Toy.
type machine struct {
	*testing.T
	solver  native.Solver
	tools   string
	library []byte
	refusal error // what the system's loader says
}

func newMachine(t *testing.T) *machine {
	m := &machine{T: t, tools: t.TempDir()}
	var err error
	m.library, err = os.ReadFile("/bin/sh") // any ELF file serves
	m.must(err)
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	member, err := archive.Create("toy.libs/libtoy-1a2b.so")
	m.must(err)
	_, err = member.Write(m.library)
	m.must(errors.Join(err, archive.Close()))

	const pip = `#!/bin/sh
[ "$PIP_REQUIRE_VIRTUALENV" = 0 ] || exit 3
printf . >>"$PATH/downloads"
/bin/cp "$PATH/toy.whl" .
`
	m.write(filepath.Join(m.tools, "toy.whl"), wheel.Bytes())
	m.write(filepath.Join(m.tools, "pip"), []byte(pip))
	for name, value := range map[string]string{"PATH": m.tools, "XDG_CACHE_HOME": t.TempDir(), "GDPL_OFFLINE": "", "PIP_REQUIRE_VIRTUALENV": "true"} {
		t.Setenv(name, value)
	}
	build := native.Build{SHA256: fmt.Sprintf("%x", sha256.Sum256(wheel.Bytes())), Members: []native.Member{{Pattern: "toy.libs/libtoy-*.so", Name: "libtoy.so"}}}
	m.solver = native.Solver{
		Name: "Toy", Version: "2.0", Variable: "GDPL_TOY", File: map[string]string{"linux": "libtoy.so"}, Needs: map[string]string{"linux": "zlib"},
		Wheel: native.Wheel{Builds: map[string]native.Build{"linux/" + runtime.GOARCH: build}},
	}
	return m
}

func (m *machine) must(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func (m *machine) write(path string, content []byte) { m.must(os.WriteFile(path, content, 0o755)) }

// process is a new run of the program.
func (m *machine) process() *native.Loader[native.Info] {
	return &native.Loader[native.Info]{Solver: m.solver, Open: func(path, source string) (*native.Info, error) {
		content, err := os.ReadFile(path)
		if err == nil && !bytes.Equal(content, m.library) {
			m.Errorf("%s is damaged, and was handed to the system's loader", path)
		}
		if err = errors.Join(err, m.refusal); err != nil {
			return nil, err
		}
		return &native.Info{Path: path, Source: source}, nil
	}}
}

func (m *machine) load() *native.Info {
	m.Helper()
	info, err := m.process().Load(m.Context())
	m.must(err)
	return info
}

func (m *machine) wantDownloads(count int) {
	m.Helper()
	if log, _ := os.ReadFile(filepath.Join(m.tools, "downloads")); len(log) != count {
		m.Errorf("%d downloads, not %d", len(log), count)
	}
}

func (m *machine) wantFailure(loader *native.Loader[native.Info], words ...string) {
	m.Helper()
	_, err := loader.Load(m.Context())
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			m.Errorf("got %v, want an error with %q", err, word)
		}
	}
}

func TestInstallsOnceAndAheadOfNeed(t *testing.T) {
	m := newMachine(t)
	if _, err := m.process().Find(); !errors.Is(err, native.ErrNotFound) {
		t.Errorf("got %v", err)
	}
	m.wantDownloads(0)
	m.process().Prepare(t.Context(), io.Discard)
	m.wantDownloads(1)
	m.process().Prepare(t.Context(), io.Discard)
	t.Setenv("GDPL_TOY", filepath.Dir(m.load().Path))
	if source := m.load().Source; source != "named by GDPL_TOY" {
		t.Errorf("it was found %s", source)
	}
	m.wantDownloads(1)
}

func TestDamagedLibraryIsReplaced(t *testing.T) {
	m := newMachine(t)
	path := m.load().Path
	zeroed := bytes.Clone(m.library)
	clear(zeroed[len(zeroed)/3 : len(zeroed)/2])
	for i, damaged := range [][]byte{nil, m.library[:len(m.library)/2], zeroed} {
		m.write(path, damaged)
		m.load()
		m.wantDownloads(2 + i)
	}

	// A cache with no checksums serves, unless its library is cut short.
	m.must(os.Remove(filepath.Join(filepath.Dir(path), "checksums.txt")))
	m.load()
	m.wantDownloads(4)
	m.write(path, m.library[:len(m.library)/2])
	m.process().Prepare(t.Context(), io.Discard)
	m.wantDownloads(5)

	m.write(path, m.library[:len(m.library)/2])
	t.Setenv("GDPL_OFFLINE", "1")
	m.wantFailure(m.process(), path, "damaged", "GDPL_OFFLINE")
	t.Setenv("GDPL_TOY", path)
	m.wantFailure(m.process(), "GDPL_TOY names", "cut short")
}

func TestLibraryThatCannotLoadIsNotInstalledAgain(t *testing.T) {
	m := newMachine(t)
	m.refusal = errors.New("libz.so.1: cannot open shared object file")
	for range 3 {
		m.wantFailure(m.process(), "Toy is installed, but cannot be loaded", "libz.so.1", "Toy needs zlib")
	}
	m.wantDownloads(1)
}

func TestFailedDownloads(t *testing.T) {
	m := newMachine(t)
	m.write(filepath.Join(m.tools, "toy.whl"), []byte("an impostor"))
	loader := m.process()
	loader.Prepare(t.Context(), io.Discard)
	m.wantFailure(loader, "SHA-256")
	m.wantDownloads(1)
	if left, _ := os.ReadDir(os.Getenv("XDG_CACHE_HOME")); len(left) > 0 {
		t.Error("a refused download left files in the cache")
	}
	t.Setenv("PATH", t.TempDir())
	m.wantFailure(m.process(), "pip, which was not found", "GDPL_TOY")
}
