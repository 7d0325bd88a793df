package native

import (
	"debug/elf"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// checkWhole refuses a library that is cut short. Linux's loader would map the missing part, and the process would
// die of SIGBUS on touching it. The loaders of macOS and Windows check for themselves.
func checkWhole(path string) error {
	stat, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if runtime.GOOS != "linux" {
		return nil
	}
	library, err := elf.Open(path)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return err
	}
	if err != nil {
		return fmt.Errorf("%s is cut short, or is no shared library", path)
	}
	defer func() { _ = library.Close() }()
	for _, segment := range library.Progs {
		if segment.Off+segment.Filesz > uint64(stat.Size()) {
			return fmt.Errorf("%s is cut short", path)
		}
	}
	return nil
}

// manifestName is the file in the cache that has a checksum and a name on each line. The checksums are against
// damage, not forgery, and are read on each start: CRC-32 takes a millisecond where SHA-256 takes ten or more.
const manifestName = "checksums.txt"

func manifestOf(files []file) file {
	var lines []byte
	for _, f := range files {
		lines = fmt.Appendf(lines, "%08x %s\n", crc32.ChecksumIEEE(f.content), f.name)
	}
	return file{manifestName, lines}
}

// checkManifest reports whether a folder is as it was installed. One with no manifest is not, but may well serve.
func checkManifest(folder string) (intact bool, err error) {
	manifest, _ := os.ReadFile(filepath.Join(folder, manifestName))
	for line := range strings.Lines(string(manifest)) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		if path := filepath.Join(folder, name); checksum(path) != want {
			return false, fmt.Errorf("%s is damaged: it is not what was installed", path)
		}
	}
	return len(manifest) > 0, nil
}

// checksum returns "" for a file that cannot be read.
func checksum(path string) string {
	content, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = content.Close() }()
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, content); err != nil {
		return ""
	}
	return fmt.Sprintf("%08x", sum.Sum32())
}
