package document

import (
	"context"
	"time"
)

// Grace is how long work may go on after it is out of date. Were every edit to
// cancel it at once, nothing would be shown until a slider came to rest.
const Grace = 120 * time.Millisecond

// work is done off the window's thread. What it returns is run on that thread,
// unless the work was cancelled meanwhile.
type work func(ctx context.Context) (deliver func())

// Runner does one piece of work at a time, always ending with the latest, so a
// result can never replace a newer one. Its methods run on the window's thread.
type Runner struct {
	// base is the context of all its work.
	base context.Context
	post func(func())
	// late is called when work has been waited for longer than the grace.
	late    func()
	running *attempt
	next    work
}

type attempt struct {
	cancel context.CancelFunc
	late   bool
}

// NewRunner takes the way to the window's thread. late may be nil.
func NewRunner(base context.Context, post func(func()), late func()) Runner {
	if late == nil {
		late = func() {}
	}
	return Runner{base: base, post: post, late: late}
}

func (r *Runner) Busy() bool { return r.running != nil }

func (r *Runner) Start(w work) {
	if r.running != nil && !r.running.late {
		r.next = w
		return
	}
	r.Stop()
	ctx, cancel := context.WithCancel(r.base)
	this := &attempt{cancel: cancel}
	r.running = this
	timer := time.AfterFunc(Grace, func() {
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

func (r *Runner) proceed() {
	if r.next != nil {
		r.Start(r.next)
	}
}

// Stop cancels the work under way, and forgets any that waits.
func (r *Runner) Stop() {
	if r.running != nil {
		r.running.cancel()
	}
	r.running = nil
	r.next = nil
}
