//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestASaveKeepsTheOwnerAndEveryNameOfAFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a")
	hard := filepath.Join(folder, "hard")
	soft := filepath.Join(folder, "soft")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	// The link is made before its file.
	must(os.Symlink("a", soft))
	must(Write(soft, []byte("first")))
	owner := os.Getuid()
	group := os.Getgid()
	if owner == 0 {
		owner, group = 1234, 5678
		must(os.Chown(path, owner, group))
	}
	must(Write(soft, []byte("second")))
	info, err := os.Lstat(path)
	must(err)
	if is := info.Sys().(*syscall.Stat_t); int(is.Uid) != owner || int(is.Gid) != group {
		t.Errorf("it belongs to %d:%d", is.Uid, is.Gid)
	}
	must(os.Link(path, hard))
	must(Write(soft, []byte("3rd")))
	entries, _ := os.ReadDir(folder)
	if data, _ := os.ReadFile(hard); string(data) != "3rd" || len(entries) != 3 {
		t.Errorf("its other name holds %q, among %v", data, entries)
	}
}
