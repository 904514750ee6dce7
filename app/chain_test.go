package app

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/study"
	"ramify/editor/diagram"
	"ramify/internal/figure"
	"ramify/widgets"
	"ramify/widgets/chart"
)

// onArrow returns a place on a transition: on its label, or on its line.
func (u *user) onArrow(from, to string, label bool) diagram.Point {
	u.Helper()
	scene := u.Canvas.Scene()
	e := scene.Edge(diagram.Key{ID: from, To: to, Edge: true})
	for r, y := e.Bounds(), 0.0; y < r.Size().Y; y++ {
		at := diagram.Point{X: r.Centre().X, Y: r.Min.Y + y}
		if scene.EdgeAt(at, 1) == e && label == (scene.EdgeAt(at.Add(diagram.Point{Y: 3}), 0) == e) &&
			(label || scene.EdgeAt(at, 0) == nil) {
			if label {
				at.Y += 3
			}
			return at
		}
	}
	u.Fatalf("%s → %s cannot be pointed at", from, to)
	return diagram.Point{}
}

func TestANewUserDrawsAChainAndExportsItsPlot(t *testing.T) {
	u := newUser(t, "")
	u.tap("New Markov chain")
	u.rightClick(u.on("S1"), "Mark as up")
	u.sees("no state is down")
	u.tap("Down state")
	u.click(u.on("S1").Add(diagram.Point{X: 170}))
	u.sees("cannot be reached")
	u.connect("S1", "S2")
	u.tap("Transition")
	u.drag(u.on("S2"), u.on("S0"))
	u.sees("The MTTF is 1200 h")
	u.tap("Pin")
	u.choose("Delay", "deterministic")
	u.holds(`{"from": "S2", "to": "S0", "delay": "deterministic(1 / mu)"}`)
	u.sees("fails every 1210 h, for 10 h")
	u.click(u.onArrow("S1", "S2", true))
	u.tap("Fuzzy")
	series := first[*widgets.Plot](within(u.results.Plots.Box)).Chart.Series
	if len(series) != 2 || series[0].Low[50] >= series[0].High[50] || series[1].Style != chart.Pinned {
		t.Errorf("the plot has no band, or no pinned curve: %v", series)
	}
	path := filepath.Join(t.TempDir(), "a.svg")
	u.tap("Export")
	u.pickFromMenu("Availability A(t)")
	u.write(path + "\n")
	if data, _ := os.ReadFile(path); !strings.Contains(string(data), "pin 1: chain") {
		t.Errorf("exported %.300s", data)
	}
}

func TestBendsAndLabelsAreLayoutAndFollowARename(t *testing.T) {
	u := newUser(t, "example:unit")
	result := u.results.Result
	for _, label := range []bool{false, true} {
		at := u.onArrow("Up", "Down", label)
		u.drag(at, at.Add(diagram.Point{Y: -30}))
	}
	if u.results.Result != result {
		t.Error("reshaping an arrow solved the chain again")
	}
	u.doubleClick(u.on("Down"))
	u.write("Broken\n")
	u.holds(`{"id": "Up", "to": "Broken", "at": [0, 50], "label": [`)
	u.drag(u.on("Up"), u.on("Up").Add(diagram.Point{X: -40}))
	u.holds(`"at": [0, 50]`)
	u.doubleClick(u.onArrow("Up", "Broken", true))
	u.write("-1\n")
	u.sees("The rate is -1")
	u.click(u.on("Up"))
	u.showTab("Problems")
	u.tap(`Model "unit", transition "Up → Broken", rate`)
	u.menu("Delete")
	if strings.Contains(u.file(), `"to": "Broken"`) {
		t.Errorf("left %s", u.file())
	}
}

func TestTheTimeSliderAndTheMatrix(t *testing.T) {
	u := newUser(t, "example:unit")
	slider := first[*widgets.Slider](within(u.timeline.Box))
	slider.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(40, 5)}})
	u.wait()
	picture, _ := u.Canvas.Export("svg")
	down := -math.Expm1(-0.135*slider.Number.Middle()) * 0.01 / 0.135
	if want := figure.Short(down); !strings.Contains(string(picture), ">"+want+"<") || u.Doc.Unsaved() {
		t.Errorf("%s is not on the diagram", want)
	}
	u.showTab("Matrix")
	u.tap("Copy")
	if !strings.Contains(u.App.Clipboard().Content(), "Down\t1 / mttr\t") {
		t.Errorf("copied %q", u.App.Clipboard().Content())
	}
	test.Tap(first[*widget.Check](within(u.timeline.Values)))
	u.wait()
	u.tap("Copy")
	if !strings.Contains(u.App.Clipboard().Content(), "Down\t0.125\t-0.125") {
		t.Errorf("copied %q", u.App.Clipboard().Content())
	}
}

func TestEveryDelayCanBeChosenAndTimeMadeDiscrete(t *testing.T) {
	u := newUser(t, "example:unit")
	for _, delay := range []string{
		"deterministic", "uniform", "erlang", "weibull", "lognormal", "piecewise", "expolynomial",
	} {
		u.click(u.onArrow("Down", "Up", true))
		u.choose("Delay", delay)
		if repair := u.results.Result.Values[4].Number; u.results.Stale || math.Abs(repair-8) > 0.01 {
			t.Errorf("as %s the mean repair time is %v", delay, repair)
		}
		u.menu("Undo")
		u.click(diagram.Point{X: -100, Y: 100})
	}
	u.tap("Unit")
	u.choose("Time", "discrete")
	u.fill("Step (h)", "2")
	u.sees("The MTTF is 200 h")
}

func TestAMissionOfCostsLeavesTheDiagramInTheSteadyState(t *testing.T) {
	u := newUser(t, "example:inspection")
	picture, _ := u.Canvas.Export("svg")
	if !strings.Contains(string(picture), ">interval<") {
		t.Error("the interval of the inspection is not on the diagram")
	}
	p := u.Project()
	overview, err := study.Survey(t.Context(), p, "joint", p.Analysis("cost"), "")
	if err != nil || !strings.HasPrefix(overview.Caption, "Steady-state") {
		t.Errorf("the caption is %q: %v", overview.Caption, err)
	}
}
