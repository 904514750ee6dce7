// Package atomicfile replaces a file so that, whatever happens meanwhile, it
// holds either all of its old content or all of the new.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts data at path. It follows a symbolic link, keeps the permissions
// of an existing file, and refuses one that is read-only.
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

func replace(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	exists := err == nil
	switch {
	case exists && !old.Mode().IsRegular():
		return errors.New("it is not an ordinary file")
	case exists && old.Mode().Perm()&0o200 == 0:
		return errors.New("it is read-only")
	}
	folder := filepath.Dir(path)
	draft, err := os.OpenFile(filepath.Join(folder, ".ramify-"+rand.Text()[:10]), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if exists {
		// Some file systems have no permissions; the content matters more.
		_ = draft.Chmod(old.Mode().Perm())
	}
	if _, err = draft.Write(data); err == nil {
		err = draft.Sync()
	}
	if closing := draft.Close(); err == nil {
		err = closing
	}
	if err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return err
	}
	if entries, err := os.Open(folder); err == nil {
		_ = entries.Sync() // Windows cannot sync a folder.
		entries.Close()
	}
	return nil
}
