// Package recovery keeps a copy of unsaved work in the user's data folder, and finds those that a crash left there.
package recovery

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"ramify/internal/atomicfile"
	"ramify/projects"
)

// A draft is written so long after an edit. Its first line is the path of its project's own file, in quotes.
const (
	delay  = time.Second
	ending = ".draft"
)

// Folder returns where drafts belong.
func Folder() string {
	base, _ := os.UserConfigDir()
	if home, err := os.UserHomeDir(); runtime.GOOS != "windows" && runtime.GOOS != "darwin" && err == nil {
		base = cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share"))
	}
	return filepath.Join(cmp.Or(base, os.TempDir()), "ramify", "recovery")
}

// Keeper holds the draft of one window. It has a lock while it lives, which tells its draft from an orphan.
type Keeper struct {
	file   string
	lock   *flock.Flock
	failed func(error)

	guard  sync.Mutex
	wanted state
	timer  *time.Timer

	writing sync.Mutex
	written state
}

type state struct {
	project *projects.Project
	path    string
}

// NewKeeper returns one that calls failed, on any goroutine, when it cannot write.
func NewKeeper(folder string, failed func(error)) *Keeper {
	file := filepath.Join(folder, rand.Text()[:12]+ending)
	return &Keeper{file: file, lock: flock.New(file + ".lock"), failed: failed}
}

// Keep makes the draft follow a project, which must never change, or go if that is nil.
func (k *Keeper) Keep(p *projects.Project, path string) {
	k.guard.Lock()
	defer k.guard.Unlock()
	next := state{p, path}
	wait := delay
	if next == k.wanted {
		return
	}
	k.wanted = next
	if p == nil {
		wait = 0
	} else if k.timer != nil {
		return
	}
	k.timer = time.AfterFunc(wait, func() {
		if err := k.Flush(); err != nil {
			k.failed(err)
		}
	})
}

// Flush brings the draft up to date now.
func (k *Keeper) Flush() error {
	k.writing.Lock()
	defer k.writing.Unlock()
	k.guard.Lock()
	wanted := k.wanted
	k.timer = nil
	k.guard.Unlock()
	if wanted == k.written {
		return nil
	}
	err := k.write(wanted)
	if err == nil {
		k.written = wanted
	}
	return err
}

func (k *Keeper) write(s state) error {
	if s.project == nil {
		_ = os.Remove(k.file) // One that stays is offered once, and can be discarded then.
		return nil
	}
	data, err := s.project.Encode()
	err = cmp.Or(err, os.MkdirAll(filepath.Dir(k.file), 0o700))
	if err != nil {
		return err
	}
	_, _ = k.lock.TryLock() // Where there are no locks the draft still matters.
	return atomicfile.Write(k.file, append([]byte(strconv.Quote(s.path)+"\n"), data...))
}

// Close writes what is pending, and gives up the lock. A draft that is still wanted becomes an orphan.
func (k *Keeper) Close() {
	_ = k.Flush() // There is no window left to tell.
	k.writing.Lock()
	defer k.writing.Unlock()
	release(k.lock)
}

func release(lock *flock.Flock) {
	if lock.Locked() && lock.Unlock() == nil {
		os.Remove(lock.Path())
	}
}

// Draft is work that no window holds.
type Draft struct {
	Project *projects.Project
	// Path is that of its own file, if it had one.
	Path string
	Kept time.Time

	file string
}

// Orphan returns the latest draft whose window is gone, or nil.
func (k *Keeper) Orphan() (latest *Draft) {
	entries, _ := os.ReadDir(filepath.Dir(k.file))
	for _, entry := range entries {
		file := filepath.Join(filepath.Dir(k.file), entry.Name())
		info, err := entry.Info()
		if err != nil || !strings.HasSuffix(file, ending) || file == k.file ||
			latest != nil && info.ModTime().Before(latest.Kept) {
			continue
		}
		lock := flock.New(file + ".lock")
		if free, err := lock.TryLock(); !free && err == nil {
			continue
		}
		release(lock)
		data, _ := os.ReadFile(file)
		head, body, _ := bytes.Cut(data, []byte("\n"))
		path, _ := strconv.Unquote(string(head))
		if p, err := projects.Decode(file, body); err == nil {
			latest = &Draft{Project: p, Path: path, Kept: info.ModTime(), file: file}
		}
	}
	return latest
}

// Overtaken reports whether the project's own file was written after the draft.
func (d *Draft) Overtaken() bool {
	info, err := os.Stat(d.Path)
	return err == nil && info.ModTime().After(d.Kept)
}

// Discard deletes the draft.
func (d *Draft) Discard() { os.Remove(d.file) }
