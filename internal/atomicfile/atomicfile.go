// Package atomicfile replaces a file so that, whatever happens meanwhile, it
// holds either all of its old content or all of the new.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts data at path. It follows a symbolic link, keeps the permissions, the owner and
// the group of an existing file, and refuses one that is read-only.
//
// A file that no other can stand in for, as it has hard links or an owner that only root could give,
// is written in place. All of the new content is then on the disk before any of the old is lost.
func Write(path string, data []byte) error {
	if err := replace(path, data); err != nil {
		return fmt.Errorf("%s cannot be written: %w; choose another name or folder", path, Cause(err))
	}
	return nil
}

// Cause strips the operation and path from an error of the file system, for
// messages that name the file themselves.
func Cause(err error) error {
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		return onPath.Err
	}
	if onLink, ok := errors.AsType[*os.LinkError](err); ok {
		return onLink.Err
	}
	return err
}

// A path may lead through so many symbolic links, as on Linux.
const maxLinks = 40

// target follows symbolic links, even to a file that does not exist yet.
func target(path string) (string, error) {
	for range maxLinks {
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if !filepath.IsAbs(link) {
			folder, err := filepath.EvalSymlinks(filepath.Dir(path))
			if err != nil {
				return "", err
			}
			link = filepath.Join(folder, link)
		}
		path = link
	}
	return "", errors.New("its symbolic links go round in a circle")
}

// existing returns the file that would be replaced, or nil, provided that the user may write it.
func existing(path string) (fs.FileInfo, error) {
	old, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil
	case !old.Mode().IsRegular():
		return nil, errors.New("it is not an ordinary file")
	case old.Mode().Perm()&0o222 == 0:
		return nil, errReadOnly
	}
	// A rename asks only for the right to write the folder.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrPermission) {
		return nil, errReadOnly
	}
	if err != nil {
		return nil, err
	}
	return old, file.Close()
}

var errReadOnly = errors.New("it is read-only")

func replace(path string, data []byte) error {
	path, err := target(path)
	if err != nil {
		return err
	}
	old, err := existing(path)
	if err != nil {
		return err
	}
	folder := filepath.Dir(path)
	draft, err := os.OpenFile(filepath.Join(folder, ".ramify-"+rand.Text()[:10]), os.O_WRONLY|os.O_CREATE|os.O_EXCL,
		0o666)
	if err != nil {
		return err
	}
	inPlace := old != nil && !standIn(draft, old)
	if old != nil {
		// Some file systems have no permissions; the content matters more.
		_ = draft.Chmod(old.Mode())
	}
	err = fill(draft, data)
	if err == nil && inPlace {
		return overwrite(path, data, draft.Name())
	}
	if err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		os.Remove(draft.Name())
		return err
	}
	if entries, err := os.Open(folder); err == nil {
		_ = entries.Sync() // Windows cannot sync a folder.
		entries.Close()
	}
	return nil
}

// overwrite writes into a file, and then removes the draft that has the same content.
func overwrite(path string, data []byte, draft string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err == nil {
		err = fill(file, data)
	}
	if err != nil {
		return fmt.Errorf("%v, and its new content is kept in %s", Cause(err), draft)
	}
	return os.Remove(draft)
}

// fill writes a file through to the disk, and closes it.
func fill(file *os.File, data []byte) error {
	_, err := file.Write(data)
	if err == nil {
		err = file.Sync()
	}
	return cmp.Or(err, file.Close())
}
