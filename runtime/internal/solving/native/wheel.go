package native

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"time"

	"gdpl/internal/atomicfile"
)

// Wheel is a release of a Python package that holds a solver as a plain shared library.
type Wheel struct {
	Package, Version string
	Python           string           // such as "3.12", if the wheels are for one release of Python
	Megabytes        int              // about how large the download is
	Builds           map[string]Build // for each GOOS/GOARCH
}

// Build is the wheel of one platform.
type Build struct {
	Tag, SHA256 string
	Members     []Member // the library last, so that the rest is there once it is
}

// Member is a file to take out of a wheel.
type Member struct {
	Pattern string // its path, as for path.Match
	Name    string // that it gets; "" keeps its own
}

type file struct {
	name    string
	content []byte
}

// Fetch downloads the wheel of a GOOS/GOARCH with pip, checks its hash, and puts its members in a folder.
func (w Wheel) Fetch(ctx context.Context, platform, folder string) error {
	files, err := w.fetch(ctx, platform)
	if err != nil {
		return err
	}
	return put(folder, files)
}

func (w Wheel) fetch(ctx context.Context, platform string) (files []file, err error) {
	build, ok := w.Builds[platform]
	if !ok {
		return nil, fmt.Errorf("there is no ready-made library for %s", platform)
	}
	archive, err := w.download(ctx, build)
	if err != nil {
		return nil, err
	}
	for _, member := range build.Members {
		matches, _ := fs.Glob(archive, member.Pattern)
		if len(matches) != 1 {
			return nil, fmt.Errorf("the wheel has %d files like %s", len(matches), member.Pattern)
		}
		content, err := fs.ReadFile(archive, matches[0])
		if err != nil {
			return nil, err
		}
		files = append(files, file{cmp.Or(member.Name, path.Base(matches[0])), content})
	}
	return files, nil
}

func (w Wheel) download(ctx context.Context, build Build) (*zip.Reader, error) {
	scratch, err := os.MkdirTemp("", "gdpl-wheel-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	args := []string{"download", "--quiet", "--no-input", "--disable-pip-version-check", "--no-deps",
		"--only-binary=:all:", "--platform", build.Tag, "--dest", scratch, w.Package + "==" + w.Version}
	if w.Python != "" {
		args = append(args, "--python-version", w.Python)
	}
	if err := pip(ctx, scratch, args...); err != nil {
		return nil, err
	}
	names, _ := fs.Glob(os.DirFS(scratch), "*.whl")
	if len(names) != 1 {
		return nil, fmt.Errorf("pip did not deliver %s %s", w.Package, w.Version)
	}
	content, err := os.ReadFile(filepath.Join(scratch, names[0]))
	if err != nil {
		return nil, err
	}
	if sum := sha256.Sum256(content); hex.EncodeToString(sum[:]) != build.SHA256 {
		return nil, fmt.Errorf("%s has the SHA-256 hash %x, not the expected %s", names[0], sum, build.SHA256)
	}
	return zip.NewReader(bytes.NewReader(content), int64(len(content)))
}

// pipOverrides switch off the settings that guard a Python environment, since nothing is installed in one, and the
// hash is checked here. The user's index, proxy and certificates still apply.
var pipOverrides = []string{"PIP_REQUIRE_VIRTUALENV=0", "PIP_REQUIRE_VENV=0", "PIP_REQUIRE_HASHES=0"}

// pip runs the first pip that works. It runs in an empty folder, where "python -m" finds no stray module.
func pip(ctx context.Context, folder string, args ...string) error {
	for _, line := range []string{"python3 -m pip", "pip3", "pip", "python -m pip", "py -m pip"} {
		words := strings.Fields(line)
		run := func(args ...string) ([]byte, error) {
			command := exec.CommandContext(ctx, words[0], append(words[1:], args...)...)
			command.Dir, command.WaitDelay = folder, time.Second
			command.Env = append(command.Environ(), pipOverrides...)
			return command.CombinedOutput()
		}
		output, err := run(args...)
		if err == nil || ctx.Err() != nil {
			return ctx.Err()
		}
		if _, broken := run("--version"); broken == nil {
			lines := strings.Split(strings.TrimSpace(string(output)), "\n")
			return fmt.Errorf("pip could not download it (%w): %s", err, lines[len(lines)-1])
		}
	}
	return errors.New("the download needs Python's pip, which was not found")
}

// put writes files in order, each whole or not at all, so several processes may do this at once. Windows refuses to
// replace a library that another process has installed and loaded meanwhile, which is no failure.
func put(folder string, files []file) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for _, f := range files {
		path := filepath.Join(folder, f.name)
		err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := w.Write(f.content)
			return err
		})
		if err != nil {
			if present, _ := os.ReadFile(path); !bytes.Equal(present, f.content) {
				return err
			}
		}
	}
	return nil
}
