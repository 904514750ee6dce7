package playback

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/document"
	"ramify/app/internal/workspace"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/widgets"
)

const (
	gameBeat  = 450 * time.Millisecond
	stepsKept = 2000
)

// game lies under a net, and plays it. It only reads the project.
type game struct {
	w             *workspace.Workspace
	box, controls *fyne.Container
	toggle, play  *widget.Button
	reading       *widget.Label

	// Run is nil while no game is on. It is of this model of this project.
	Run     *simulation.Run
	project *projects.Project
	model   string
	// past holds a way back to before each firing.
	past    []func()
	Firings int
	// script holds the firings of a replay, of which firings have been made.
	script []string
	// beat counts the times that playing began or stopped, which voids a beat under way.
	beat    int
	playing bool
}

func newGame(w *workspace.Workspace) *game {
	g := &game{w: w, reading: &widget.Label{Truncation: fyne.TextTruncateEllipsis}}
	g.toggle = widgets.FlatButton("Token game", theme.RadioButtonCheckedIcon(), func() {
		if g.Run != nil {
			g.End()
		} else {
			g.Begin(nil)
		}
	})
	g.play = widgets.FlatButton("Play", theme.MediaPlayIcon(), func() { g.setPlaying(!g.playing) })
	g.controls = container.NewHBox(
		widgets.FlatButton("Restart", theme.MediaSkipPreviousIcon(), func() { g.Begin(g.script) }),
		widgets.FlatButton("Back", theme.NavigateBackIcon(), g.back),
		widgets.FlatButton("Step", theme.NavigateNextIcon(), func() { g.setPlaying(false); g.step() }), g.play)
	g.controls.Hidden = true
	g.box = container.NewBorder(nil, nil, container.NewHBox(g.toggle, g.controls), nil, g.reading)
	return g
}

// Begin starts from the initial marking, and replays a script if there is one.
func (g *game) Begin(script []string) {
	w := g.w
	w.GoTo(func(*document.Place) {})
	net, scope, problems := w.Canvas.Model().Net(w.Project().Scope())
	if err := problems.Err(); err != nil {
		w.Complain(fmt.Errorf("the net cannot be played yet: %w", err))
		return
	}
	g.Run = simulation.NewRun(net, scope.Slots(), rand.New(rand.NewPCG(rand.Uint64(), 0)))
	g.project = w.Project()
	g.model = w.Place.Model
	g.past = nil
	g.Firings = 0
	g.script = script
	g.setPlaying(len(script) > 0)
}

func (g *game) End() {
	g.Run = nil
	g.script = nil
	g.setPlaying(false)
}

// follow ends the game if its net has changed or is no longer shown.
func (g *game) follow() {
	if g.Run != nil && (g.model != g.w.Place.Model || !g.project.SameResults(g.w.Project())) {
		g.End()
	}
}

func (g *game) setPlaying(on bool) {
	g.playing = on
	g.beat++
	g.show()
	if beat, post := g.beat, g.w.Post; on {
		time.AfterFunc(gameBeat, func() {
			post(func() {
				if g.beat == beat {
					g.setPlaying(g.step())
				}
			})
		})
	}
}

func (g *game) fire(make func()) {
	g.past = append(g.past[max(len(g.past)-stepsKept+1, 0):], g.Run.Mark())
	make()
	g.Firings++
	g.w.Complain(g.Run.Err)
	g.show()
}

func (g *game) number(id string) int {
	return slices.IndexFunc(g.Run.Net.Transitions, func(t petri.Transition) bool { return t.Name == id })
}

// step makes the next firing of the script, or else one at random, and reports
// whether playing may go on.
func (g *game) step() bool {
	if g.Firings < len(g.script) {
		g.fire(func() { g.Run.Force(g.number(g.script[g.Firings])) })
		return g.Firings < len(g.script)
	}
	next := g.Run.Next()
	if math.IsInf(next.Time, 1) {
		return false
	}
	g.fire(func() { g.Run.Make(next) })
	return g.Run.Err == nil
}

// click fires a transition at once, whatever its delay or priority.
func (g *game) click(id string) {
	switch t := g.number(id); {
	case t < 0:
	case g.Run.Err != nil || !g.Run.Enabled(t):
		g.w.Complain(errors.Join(g.Run.Err, fmt.Errorf("%s is not enabled; those that are have a green ground", id)))
	default:
		g.script = nil
		g.w.Complaint.Text = ""
		g.setPlaying(false)
		g.fire(func() { g.Run.Force(t) })
		g.w.ShowStatus()
	}
}

func (g *game) back() {
	if last := len(g.past) - 1; last >= 0 {
		g.past[last]()
		g.past = g.past[:last]
		g.Firings--
	}
	g.setPlaying(false)
}

func (g *game) show() {
	widgets.Latch(g.toggle, g.Run != nil)
	widgets.Latch(g.play, g.playing)
	widgets.SetVisible(g.controls, g.Run != nil)
	if g.Run == nil {
		g.reading.SetText("")
		g.w.Canvas.Play(nil, nil, nil)
		return
	}
	tokens := map[string]float64{}
	enabled := map[string]bool{}
	for i, place := range g.Run.Net.Places {
		tokens[place.Name] = g.Run.Tokens[i]
	}
	for i, t := range g.Run.Net.Transitions {
		if g.Run.Enabled(i) {
			enabled[t.Name] = true
		}
	}
	text := fmt.Sprintf("%s %s, firing %d", figure.Digits(figure.Round(g.Run.Now, 13), 4), g.project.Unit(), g.Firings)
	if g.script != nil {
		text = fmt.Sprintf("Firing %d of %d", g.Firings, len(g.script))
	}
	if len(enabled) == 0 {
		text += ": deadlock"
	}
	g.reading.SetText(text)
	g.w.Canvas.Play(tokens, enabled, g.click)
}
