package document

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"ramify/projects"
)

func TestOldWorkIsCancelledAndNeverDelivered(t *testing.T) {
	posted := make(chan func(), 10)
	var delivered []string
	r := NewRunner(t.Context(), func(f func()) { posted <- f }, nil)
	release := make(chan bool)
	ended := make(chan bool)
	r.Start(func(ctx context.Context) func() {
		<-ctx.Done()
		<-release
		defer close(ended)
		return func() { delivered = append(delivered, "old") }
	})
	for _, name := range []string{"skipped", "new"} {
		r.Start(func(context.Context) func() { return func() { delivered = append(delivered, name) } })
	}
	for r.Busy() {
		(<-posted)()
	}
	close(release)
	<-ended
	(<-posted)()
	if !slices.Equal(delivered, []string{"new"}) {
		t.Errorf("delivered %v", delivered)
	}
}

func TestResultsFollowEditsAndUndoWithNoWindow(t *testing.T) {
	d, err := Open("example:unit")
	if err != nil {
		t.Fatal(err)
	}
	posted := make(chan func(), 100)
	ignore := func() {}
	l := NewLive(t.Context(), d, func(f func()) { posted <- f }, time.Hour,
		Listener{OnProblems: ignore, OnSolved: ignore, OnResults: ignore, OnProgress: ignore, OnUnverified: ignore})
	var at Place
	at.Settle(d.Project)
	availability := func() float64 {
		for l.Follow(at, "", ""); l.Busy(); {
			(<-posted)()
		}
		return l.Outcome(at.Analysis).Results[0].Values[0].Number
	}
	before := availability()
	_, err = d.Edit(Step{Name: "swap"}, at, func(p *projects.Project) error {
		for i := range p.Models[0].States {
			p.Models[0].States[i].Down = !p.Models[0].States[i].Down
		}
		return nil
	})
	if got := availability(); err != nil || math.Abs(got+before-1) > 1e-12 || !d.Unsaved() {
		t.Errorf("with up and down swapped the availability is %v, and was %v; %v", got, before, err)
	}
	at = d.Undo(at)
	if got := availability(); got != before || d.Unsaved() {
		t.Errorf("after undo it is %v, want %v", got, before)
	}
}
