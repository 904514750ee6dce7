package app

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2/widget"

	"ramify/editor/diagram"
	"ramify/widgets"
)

func (u *user) marking() string { return u.timeline.Game.Run.Net.Describe(u.timeline.Game.Run.Tokens) }

func (u *user) showFinding(title string) {
	first[*widget.Select](within(u.results.Words)).SetSelected(title)
	u.wait()
}

func TestANewUserDrawsTwoMachinesAndComparesMethods(t *testing.T) {
	u := newUser(t, "")
	u.tap("New Petri net")
	u.rightClick(u.on("Up"), "Add a token")
	u.tap("Place")
	u.click(u.on("repair").Add(diagram.Point{Y: 120}))
	u.fill("ID", "Crew\n")
	u.fill("Tokens", "1")
	u.connect("Crew", "Down")
	u.sees("not one of each")
	u.connect("Crew", "repair")
	u.connect("repair", "Crew")
	u.doubleClick(u.on("Up"))
	u.write("Working\n")
	u.holds(`"exponential(Working * lambda)"`)
	u.tap("transient")
	u.choose("Method", "compare")
	series := u.results.Plots.Charts[0].Series
	exact := series[0].Y[50]
	if math.Abs(exact-1.2/1.22) > 1e-4 || len(series) != 2 || series[1].Low[50] > exact || series[1].High[50] < exact {
		t.Errorf("got %v", series)
	}
	u.click(u.on("repair"))
	u.choose("Delay", "uniform")
	if first[*widgets.Plot](within(u.Form)) == nil {
		t.Error("the density is not previewed")
	}
	u.sees("stochastic state classes")
	u.tap("Rotate")
	u.holds(`"turn": 45`)
}

func TestTheTokenGameLeavesTheProjectAlone(t *testing.T) {
	u := newUser(t, "example:shop")
	u.tap("Token game")
	u.click(u.on("adjust"))
	u.sees("adjust is not enabled")
	for _, id := range []string{"fail", "major", "fail"} {
		u.click(u.on(id))
	}
	u.drag(u.on("Up"), u.on("Minor"))
	u.tap("Back")
	if u.marking() != "{3×Up, Major}" {
		t.Errorf("got %s", u.marking())
	}
	u.tap("Play")
	for u.timeline.Game.Firings < 4 {
		(<-u.posted)()
	}
	if u.timeline.Game.Run.Now <= 0 || u.Doc.Unsaved() || len(u.Doc.Past) > 0 {
		t.Errorf("at %v the history is %v", u.timeline.Game.Run.Now, u.Doc.Past)
	}
	u.fill("Runs", "100")
	if u.timeline.Game.Run != nil {
		t.Error("the game outlasts an edit")
	}
}

func TestImportReplayAndExport(t *testing.T) {
	folder := t.TempDir()
	const net = `<pnml><net id="n"><place id="a"><initialMarking><text>2</text></initialMarking></place><place id="b"/><transition id="t"/>
		<arc id="x" source="a" target="t"/><arc id="y" source="t" target="b"/></net></pnml>`
	if err := os.WriteFile(filepath.Join(folder, "net.txt"), []byte(net), 0o600); err != nil {
		t.Fatal(err)
	}
	u := newUser(t, "")
	u.menu("Import")
	u.write(filepath.Join(folder, "net.txt") + "\n")
	u.sees("no timing")
	u.tap("OK")
	u.showFinding("Replay deadlock 1")
	u.tap("Step")
	u.tap("Step")
	if u.marking() != "{2×b}" || u.Doc.Path != "" {
		t.Errorf("the replay ends at %s, and would save to %q", u.marking(), u.Doc.Path)
	}
	u.sees("Firing 2 of 2: deadlock")
	u.tap("structure")
	u.showFinding("Place invariant 1 = 2")
	if len(u.Canvas.Selection()) != 2 {
		t.Errorf("shown: %v", u.Canvas.Selection())
	}
	u.menu("Export model")
	u.write(filepath.Join(folder, "out") + "\n")
	u.tap("OK")
	data, _ := os.ReadFile(filepath.Join(folder, "out.pnml"))
	if !strings.Contains(string(data), "<position") {
		t.Errorf("exported %s", data)
	}
	u.menu("Open net as Markov chain")
	if m := u.model(); len(m.States) != 3 {
		t.Errorf("got %+v", m)
	}
}

func TestBendsFollowCopiesAndInhibitors(t *testing.T) {
	u := newUser(t, "example:burst")
	middle := u.on("Ok").Add(u.on("startBurst")).Scale(0.5)
	u.drag(middle, diagram.Point{X: 40, Y: -40})
	u.holds(`{"id": "Ok", "to": "startBurst", "via": [40, -40]}`)
	u.rightClick(diagram.Point{X: 40, Y: -40}, "Make it an inhibitor")
	u.click(u.on("endBurst"))
	u.fill("Guard", "Ko > 0")
	u.click(u.on("Ko"))
	u.menu("Select all")
	u.menu("Copy")
	u.menu("Paste")
	u.holds(`"guard": "Ko2 > 0"`)
	u.holds(`{"from": "Ok2", "to": "startBurst2", "inhibitor": true}`)
	at := u.node("Ok2").At
	layout := u.Project().Layout["link"]
	if !slices.Equal(layout[len(layout)-1].Via, []float64{at.X + 40, at.Y - 90}) {
		t.Errorf("got %v beside %v", layout[len(layout)-1], at)
	}
	u.menu("Delete")
	if len(u.model().Arcs) != 4 {
		t.Errorf("left %v", u.model().Arcs)
	}
}

func TestRenamingAtTheEdgeHardlyMovesTheView(t *testing.T) {
	u := newUser(t, "example:burst")
	at := u.Canvas.View().ToDiagram(diagram.Point{X: 300, Y: float64(u.Canvas.Size().Height) - 12})
	u.tap("Place")
	u.click(at)
	before := u.Canvas.View().Origin
	u.menu("Rename")
	if u.Canvas.View().Origin.Sub(before).Length() > 20 {
		t.Errorf("the view went from %v to %v", before, u.Canvas.View().Origin)
	}
}
