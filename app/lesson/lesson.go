// Package lesson teaches on the user's own model, in steps that each have one slider: fuzzy apportionment on a fault
// tree, availability on a Markov chain, and β(M,H) on a moving-block line. It does not use Fyne.
package lesson

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"ramify/app/internal/study"
	"ramify/app/report"
	"ramify/assets"
	"ramify/projects"
)

// Lesson is a copy of a project with all that a lesson needs, and where its sliders stand.
// Its methods return another, so that one may be solved while the next is made.
type Lesson struct {
	Step  int
	topic *topic
	// project has one analysis, that which is taught.
	project *projects.Project
	// made says what the lesson had to make up.
	made string
	// rates are the fuzzy parameters, the most telling first, and rate is the one shown.
	rates []string
	rate  int
	// span is the axis of that one, in its own unit.
	span [2]float64
	// requirement is the one that binds, slope what the unknown adds to its top, and its slider runs from start to
	// reach.
	requirement         projects.Requirement
	slope, start, reach float64

	alpha, tried, known float64

	// dials are the sliders of a short lesson.
	dials [3]dial
}

// topic is what a lesson teaches.
type topic struct {
	title string
	// opening begins the handout.
	opening func(l Lesson) string
	steps   []step
	// slider names the present step's slider, if it has one, and gives where it stands from 0 to 1.
	slider    func(l Lesson) (label string, share float64)
	move      func(l Lesson, share float64) Lesson
	exercises func(l Lesson, ctx context.Context) ([]Exercise, error)
}

type step struct {
	title string
	fill  func(l Lesson, ctx context.Context, s *Slide) error
}

func (l Lesson) spec() *projects.Analysis { return &l.project.Analyses[0] }
func (l Lesson) model() *projects.Model   { return l.project.Model(l.spec().Model) }

// New prepares a lesson on an apportionment, or else on a tree, a chain or a moving-block line. With neither named it
// takes the first apportionment or tree, and failing that the first other model that has a lesson.
func New(ctx context.Context, p *projects.Project, model, id string) (Lesson, error) {
	if model != "" && p.Model(model) == nil {
		return Lesson{}, projects.NoSuch("model", model, p.ModelIDs())
	}
	hasTree := slices.ContainsFunc(p.Models, func(m projects.Model) bool {
		return study.KindNamed("apportion").Suits(m.Kind)
	})
	for _, m := range p.Models {
		begin := shortLessons[m.Kind]
		if begin != nil && (m.ID == model || model == "" && id == "" && !hasTree) {
			return begin(ctx, p, m.ID)
		}
	}
	return newApportionment(ctx, p, model, id)
}

// Slide solves the present step.
func (l Lesson) Slide(ctx context.Context) (*Slide, error) {
	now := l.topic.steps[l.Step]
	s := &Slide{Step: l.Step, Title: fmt.Sprintf("%d. %s", l.Step+1, now.title), steps: len(l.topic.steps)}
	s.Slider, s.Share = l.topic.slider(l)
	return s, now.fill(l, ctx, s)
}

// A slider has so many notches.
const notchCount = 50

// Nudge moves the slider by some notches.
func (l Lesson) Nudge(notches float64) Lesson {
	_, share := l.topic.slider(l)
	return l.Move(share + notches/notchCount)
}

// Move puts the slider at a share of its way.
func (l Lesson) Move(share float64) Lesson { return l.topic.move(l, min(max(share, 0), 1)) }

// Go moves by some steps.
func (l Lesson) Go(by int) Lesson {
	l.Step = min(max(l.Step+by, 0), len(l.topic.steps)-1)
	return l
}

// Handout returns the whole lesson for print, with the sliders where they stand.
func (l Lesson) Handout(ctx context.Context) (*report.Document, error) {
	d := &report.Document{
		Title:  l.topic.title,
		Footer: l.topic.title + " · " + cmp.Or(l.project.Title, l.spec().Model),
	}
	d.Say(report.Title, d.Title)
	d.Say(report.Body, l.topic.opening(l))
	for l.Step = range l.topic.steps {
		if l.Step == Steps-1 && l.known == 0 {
			l.known = 0.5
		}
		s, err := l.Slide(ctx)
		if err != nil {
			return nil, err
		}
		d.Say(report.Chapter, s.Title)
		d.Say(report.Body, s.Text)
		d.Say(report.Caption, s.Reading)
		d.Show(report.Picture{
			Width:  780,
			Height: 300 + 110*float64(min(len(s.texts), 1)),
			Title:  s.Title,
			Paint:  func(c vg.CanvasSizer) { s.drawPictures(c, assets.Colours(false)) },
		})
	}
	return d, l.addExercises(ctx, d)
}
