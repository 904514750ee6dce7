package app

import (
	"bytes"
	"image"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"ramify/editor/diagram"
)

func TestANewUserDrawsApportionsSavesAndReopens(t *testing.T) {
	u := newUser(t, "")
	u.tap("New fault tree")
	u.sees("unavailability of Top is 9.99e-4")
	u.tap("k/n")
	u.click(u.on("Top"))
	u.sees("The gate has no inputs")
	gate := u.selected()
	for range 3 {
		u.addEvent(gate, "A channel fails")
	}
	u.tapAmong(u.row("Failure rate"), "Fuzzy")
	u.connect("E1", gate)
	u.click(u.on(gate + "_1"))
	u.key(fyne.KeyDelete)
	u.holds(`{"id": "G1", "type": "atleast", "k": 2, "inputs": ["G1_2", "G1_3", "E1"]}`)
	u.addEvent("Top", "The new subsystem fails")
	u.choose("Law", "unknown")
	u.rightClick(u.on("Top"), "Add a requirement")
	u.fill("at most", "2e-3")

	// E1 fails the top by itself, so the vote adds only the other two together.
	q := func(rate float64) float64 { return rate / (rate + 0.1) }
	rest := q(1e-4) + (1-q(1e-4))*q(1e-4)*q(2e-4)
	got := u.results.Result.Values[0].Number
	want := (2e-3 - rest) / (1 - rest)
	if math.Abs(got/want-1) > 1e-9 || u.results.Plots.Charts[0].Name != "satisfaction" {
		t.Errorf("certain is %v, want %v", got, want)
	}
	u.menu("Undo change")
	u.holds(`"limit": 0.003`)
	u.menu("Redo")
	drawn := u.file()
	path := filepath.Join(t.TempDir(), "first")
	u.menu("Save")
	u.write(path + "\n")
	u.menu("Close")
	u.tap("first.ramify")
	if u.file() != drawn {
		t.Errorf("reopened as %s", u.file())
	}
}

func TestMovingIsOneStepAndSolvesNothing(t *testing.T) {
	u := newUser(t, "example:pumps")
	before := u.file()
	result := u.results.Result
	from := u.node("Valve").At
	other := u.node("A").At
	u.drag(u.on("Valve"), u.on("Valve").Add(diagram.Point{X: 83, Y: 38}))
	if u.node("Valve").At != from.Add(diagram.Point{X: 80, Y: 40}) || u.node("A").At != other ||
		u.results.Result != result {
		t.Errorf("the valve went from %v to %v", from, u.node("Valve").At)
	}
	u.menu("Undo move")
	if u.file() != before || u.Doc.Unsaved() {
		t.Errorf("undone to %s", u.file())
	}
	u.press(u.on("A"))
	u.Canvas.Dragged(&fyne.DragEvent{PointEvent: u.pointing(u.on("Top"))})
	u.key(fyne.KeyEscape)
	if u.node("A").At != other || u.Doc.Unsaved() {
		t.Error("Escape did not put the node back")
	}
}

func TestBandCopyAndPasteIntoAnotherProject(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.drag(u.node("A").Bounds().Min.Sub(diagram.Point{X: 30}), u.on("B"))
	u.click(u.on("Both"), fyne.KeyModifierShift)
	u.menu("Copy")
	u.menu("New fault tree")
	u.menu("Paste")
	u.connect("Both", "Top")
	u.holds(`"inputs": ["E1", "Both"]`)
	names := u.Project().ParameterNames()
	if !slices.Equal(names, []string{"lambda", "mttr"}) || len(u.Problems()) > 0 {
		t.Errorf("parameters %v, problems %v", names, u.Problems())
	}
}

func TestLinksThatMakeNoSenseAreRefused(t *testing.T) {
	u := newUser(t, "example:pumps")
	for says, link := range map[string][2]string{
		"cycle":      {"Top", "Both"},
		"not a gate": {"A", "B"},
		"already":    {"A", "Both"},
	} {
		u.connect(link[0], link[1])
		u.sees(says)
	}
	if u.Doc.Unsaved() {
		t.Errorf("the project changed to %s", u.file())
	}
}

func TestALooseLinkOffersANewNode(t *testing.T) {
	u := newUser(t, "example:pumps")
	at := u.on("Valve").Add(diagram.Point{X: 160, Y: 120})
	u.drag(u.node("Both").Ports()[1].At, at)
	u.pickFromMenu("Event")
	u.holds(`["A", "B", "E1"]`)
	if u.on("E1") != at {
		t.Errorf("it stands at %v, not %v", u.on("E1"), at)
	}
}

func TestDeletingATransferOrALinkKeepsTheEvent(t *testing.T) {
	u := newUser(t, "example:pumps")
	before := u.file()
	u.connect("A", "Top")
	u.click(u.Canvas.Scene().Node(diagram.Key{ID: "A", To: "Both"}).Bounds().Centre())
	u.key(fyne.KeyDelete)
	u.holds(`"inputs": ["B"]`)
	u.click(u.node("A").At.Sub(diagram.Point{Y: 12}))
	u.sees("A is an input of Top")
	u.key(fyne.KeyDelete)
	if u.model().Event("A") == nil || len(u.model().Gate("Top").Inputs) != 2 {
		t.Errorf("got %s", u.file())
	}
	for range 3 {
		u.menu("Undo")
	}
	if u.file() != before {
		t.Errorf("undone to %s", u.file())
	}
}

func TestRenameCollapseAndFind(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.click(u.on("Both"))
	u.shifted(fyne.KeyF2)
	u.write("Pair\n")
	u.holds(`"top": "Pair"`)
	u.fill("ID", "Top\n")
	u.sees(`Not applied: "Top" is taken`)
	u.rightClick(u.on("Pair"), "Collapse")
	if n := len(u.Canvas.Scene().Nodes); n != 3 {
		t.Errorf("%d nodes are drawn", n)
	}
	u.menu("Find")
	u.write("pump b\n")
	if keys := u.Canvas.Selection(); len(keys) != 1 || keys[0].ID != "B" {
		t.Errorf("found %v", keys)
	}
	u.rightClick(u.on("Pair"), "Collapse")
	u.rightClick(u.on("Pair"), "Delete")
	if !slices.Equal(u.model().NodeIDs(), []string{"Top", "Valve"}) {
		t.Errorf("left %v", u.model().NodeIDs())
	}
}

func TestBadValuesAreShownInPlaceAndLeadToTheElement(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.click(u.on("A"))
	u.fill("Failure rate", "1e-")
	u.sees("Not applied")
	u.fill("Failure rate", "-1\n")
	if !u.results.Veil.Visible() || !slices.ContainsFunc(u.row("Failure rate")[:8], func(o fyne.CanvasObject) bool {
		return len(textOf(o)) > 30
	}) {
		t.Error("the old result is not dimmed, or the field does not say why")
	}
	u.click(u.on("Top"))
	u.showTab("Problems (1)")
	u.tap(`Model "cooling", event "A", law`)
	u.fill("Failure rate", "tri(1e-5, 2e-5, 3e-5)\n")
	u.holds(`{"name": "lambda_A", "value": "tri(1e-5, 2e-5, 3e-5)", "unit": "/h"}`)
	u.fill("Repair rate", "0,5\n")
	u.choose("Law", "tested")
	u.holds("tested(lambda_A, 720)")
	u.fill("Test interval", "τ")
	u.tap("Define")
	u.sees("No problems")
}

func TestZoomKeepsThePointUnderThePointer(t *testing.T) {
	u := newUser(t, "example:pumps")
	before := u.pointing(u.on("B"))
	zoom := u.Canvas.View().Zoom
	u.Canvas.Scrolled(&fyne.ScrollEvent{PointEvent: before, Scrolled: fyne.NewDelta(0, 25)})
	moved := u.pointing(u.on("B")).Position.Subtract(before.Position)
	if math.Hypot(float64(moved.X), float64(moved.Y)) > 0.01 || u.Canvas.View().Zoom <= zoom {
		t.Errorf("it moved by %v at zoom %v", moved, u.Canvas.View().Zoom)
	}
}

func (u *user) painted(scale float32) *image.RGBA {
	size := u.Canvas.Size()
	return first[*canvas.Raster](within(u.Canvas)).Generator(int(scale*size.Width),
		int(scale*size.Height)).(*image.RGBA)
}

func TestRepaintingAPartLeavesNoTrace(t *testing.T) {
	u := newUser(t, "example:etcs")
	u.press(u.on("IE2"))
	for _, by := range []diagram.Point{{X: 20}, {X: -170, Y: 60}, {X: 300, Y: -200}} {
		u.Canvas.Dragged(&fyne.DragEvent{PointEvent: u.pointing(u.on("IE2").Add(by))})
		u.painted(2)
	}
	partly := bytes.Clone(u.painted(2).Pix)
	u.Canvas.Refresh()
	for i, want := range u.painted(2).Pix {
		if partly[i] != want {
			t.Fatalf("pixel %d is %d, and %d when all is painted", i/4, partly[i], want)
		}
	}
}
