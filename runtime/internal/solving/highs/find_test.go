package highs

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestOldReleaseIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "libhighs.so")
	build := exec.Command("cc", "-shared", "-fPIC", "-x", "c", "-o", path, "-")
	build.Stdin = strings.NewReader(
		"int Highs_versionMajor() { return 1; } int Highs_versionMinor() { return 14; } int Highs_versionPatch() { return 0; }")
	if err := build.Run(); err != nil {
		t.Skip("no C compiler:", err)
	}
	if _, err := open(path); err == nil || !strings.Contains(err.Error(), "1.14.0, which is too old") {
		t.Errorf("got %v", err)
	}
}
