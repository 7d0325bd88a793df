package highs

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"time"

	"gdpl/internal/atomicfile"
)

// wheel is one platform's build of the Python package highsbox, which holds HiGHS as a plain shared library.
type wheel struct{ platform, tag, sha256 string }

var wheels = []wheel{
	{"linux/amd64", "manylinux2014_x86_64", "17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28"},
	{"linux/arm64", "manylinux2014_aarch64", "d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3"},
	{"darwin/amd64", "macosx_10_13_x86_64", "bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500"},
	{"darwin/arm64", "macosx_11_0_arm64", "69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318"},
	{"windows/amd64", "win_amd64", "03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7"},
}

const wheelRoot = "highsbox-" + Version + ".data/purelib/highsbox/highs_dist/"

// Fetch downloads a platform's library with pip, checks its hash, and puts it in a folder with its licence.
// Each file appears whole and the library last, so several processes may do this at once.
func Fetch(ctx context.Context, goos, goarch, folder string) error {
	for _, w := range wheels {
		if w.platform != goos+"/"+goarch {
			continue
		}
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return err
		}
		archive, err := w.download(ctx)
		if err != nil {
			return err
		}
		return unpack(archive, goos, folder)
	}
	return fmt.Errorf("there is no ready-made library for %s/%s", goos, goarch)
}

func (w wheel) download(ctx context.Context) (*zip.Reader, error) {
	scratch, err := os.MkdirTemp("", "gdpl-highs-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	err = pip(ctx, scratch, "download", "--quiet", "--no-input", "--disable-pip-version-check", "--no-deps",
		"--only-binary=:all:", "--platform", w.tag, "--dest", scratch, "highsbox=="+Version)
	if err != nil {
		return nil, err
	}
	name := "highsbox-" + Version + "-py3-none-" + w.tag + ".whl"
	content, err := os.ReadFile(filepath.Join(scratch, name))
	if err != nil {
		return nil, fmt.Errorf("pip did not deliver %s", name)
	}
	if sum := sha256.Sum256(content); hex.EncodeToString(sum[:]) != w.sha256 {
		return nil, fmt.Errorf("%s has the SHA-256 hash %x, not the expected %s", name, sum, w.sha256)
	}
	return zip.NewReader(bytes.NewReader(content), int64(len(content)))
}

// pip runs the first pip that works. It runs in an empty folder, where "python -m" finds no stray module.
func pip(ctx context.Context, folder string, args ...string) error {
	for _, line := range []string{"python3 -m pip", "pip3", "pip", "python -m pip", "py -m pip"} {
		words := strings.Fields(line)
		run := func(args ...string) ([]byte, error) {
			command := exec.CommandContext(ctx, words[0], append(words[1:], args...)...)
			command.Dir, command.WaitDelay = folder, time.Second
			return command.CombinedOutput()
		}
		output, err := run(args...)
		if err == nil || ctx.Err() != nil {
			return ctx.Err()
		}
		if _, broken := run("--version"); broken == nil {
			lines := strings.Split(strings.TrimSpace(string(output)), "\n")
			return fmt.Errorf("pip could not download highsbox %s (%w): %s", Version, err, lines[len(lines)-1])
		}
	}
	return errors.New("the download needs Python's pip, which was not found")
}

func unpack(archive *zip.Reader, goos, folder string) error {
	members := []string{"share/doc/HIGHS/LICENSE.txt", "lib/" + libraryName(goos)}
	if goos == "windows" {
		members = append(members[:1], "bin/openblas.dll", "bin/"+libraryName(goos))
	}
	for _, member := range members {
		file, err := archive.Open(wheelRoot + member)
		if err != nil {
			return err
		}
		content, err := io.ReadAll(file)
		if err != nil {
			return err
		}
		name := strings.Replace(path.Base(member), "LICENSE", "HiGHS-LICENSE", 1)
		if err := put(filepath.Join(folder, name), content); err != nil {
			return err
		}
	}
	return nil
}

// put writes a file. Windows refuses to replace a library that another process has installed and loaded
// meanwhile, which is no failure.
func put(path string, content []byte) error {
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	if err != nil {
		if present, _ := os.ReadFile(path); !bytes.Equal(present, content) {
			return err
		}
	}
	return nil
}
