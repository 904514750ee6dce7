package app

import (
	"context"
	"time"
)

// grace is how long work may go on after it is out of date. Were every edit to
// cancel it at once, nothing would be shown until a slider came to rest.
const grace = 120 * time.Millisecond

// work is done off the window's thread. What it returns is run on that thread,
// unless the work was cancelled meanwhile.
type work func(ctx context.Context) (deliver func())

// runner does one piece of work at a time, always ending with the latest, so a
// result can never replace a newer one. Its methods run on the window's thread.
type runner struct {
	post func(func())
	// late is called when work has been waited for longer than the grace.
	late    func()
	running *run
	next    work
}

type run struct {
	cancel context.CancelFunc
	late   bool
}

func (r *runner) busy() bool { return r.running != nil }

func (r *runner) start(w work) {
	if r.running != nil && !r.running.late {
		r.next = w
		return
	}
	r.stop()
	ctx, cancel := context.WithCancel(context.Background())
	this := &run{cancel: cancel}
	r.running = this
	timer := time.AfterFunc(grace, func() {
		r.post(func() {
			this.late = true
			if r.running == this {
				r.late()
				r.proceed()
			}
		})
	})
	go func() {
		deliver := w(ctx)
		timer.Stop()
		r.post(func() {
			cancel()
			if r.running == this {
				r.running = nil
				r.proceed()
				deliver()
			}
		})
	}()
}

func (r *runner) proceed() {
	if r.next != nil {
		r.start(r.next)
	}
}

// stop cancels the work under way, and forgets any that waits.
func (r *runner) stop() {
	if r.running != nil {
		r.running.cancel()
	}
	r.running = nil
	r.next = nil
}
