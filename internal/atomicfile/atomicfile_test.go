package atomicfile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestWriteFollowsALinkAndKeepsPermissions(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "file")
	link := filepath.Join(folder, "link")
	if err := os.WriteFile(file, []byte("old"), 0o640); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(file, link); err != nil {
		t.Skip(err)
	}
	if err := Write(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(file)
	info, _ := os.Stat(file)
	entries, _ := os.ReadDir(folder)
	if string(data) != "new" || info.Mode().Perm() != 0o640 || len(entries) != 2 {
		t.Errorf("got %q with mode %v among %v", data, info.Mode(), entries)
	}
}

func TestAFailedWriteLeavesAllAsItWas(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "file")
	if err := os.WriteFile(file, []byte("old"), 0o444); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{file, folder, filepath.Join(folder, "no", "such")} {
		if Write(path, []byte("new")) == nil {
			t.Errorf("%s was written", path)
		}
	}
	data, _ := os.ReadFile(file)
	if entries, _ := os.ReadDir(folder); string(data) != "old" || len(entries) != 1 {
		t.Errorf("got %q among %v", data, entries)
	}
}
