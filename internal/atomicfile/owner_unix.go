//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// standIn gives a draft the owner and the group of an old file, and reports whether it can then take
// that file's place. It cannot if the file has other names, which would keep the old content.
func standIn(draft *os.File, old fs.FileInfo) bool {
	was, known := old.Sys().(*syscall.Stat_t)
	if !known {
		return true
	}
	if was.Nlink > 1 {
		return false
	}
	if info, err := draft.Stat(); err == nil {
		if is, known := info.Sys().(*syscall.Stat_t); known && is.Uid == was.Uid && is.Gid == was.Gid {
			return true
		}
	}
	return draft.Chown(int(was.Uid), int(was.Gid)) == nil
}
