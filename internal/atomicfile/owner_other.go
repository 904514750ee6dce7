//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// standIn reports whether a draft can take an old file's place. Here it inherits its rights from the folder.
func standIn(*os.File, fs.FileInfo) bool { return true }
