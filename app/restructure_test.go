package app

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/app/internal/dialogs"
	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// answerForm types into the fields of the open dialog, in their order.
func (u *user) answerForm(texts ...string) {
	var fields []*widgets.Field
	for _, o := range u.inReach() {
		if field, isField := o.(*widgets.Field); isField {
			fields = append(fields, field)
		}
	}
	for i, text := range texts {
		fields[i].Begin()
		u.write(text)
	}
}

func TestABranchIsDraggedWholeAndDroppedOnAGate(t *testing.T) {
	u := newUser(t, "example:pumps")
	by := diagram.Point{X: -200, Y: 40}
	before := u.node("A").At
	u.drag(u.on("Both"), u.on("Both").Add(by))
	if moved := u.node("A").At.Sub(before); moved.Sub(by).Length() > diagram.Grid {
		t.Errorf("the input moved by %v", moved)
	}
	u.menu("Undo move")
	u.drag(u.on("Valve"), u.on("Both"))
	u.holds(`"inputs": ["A", "B", "Valve"]`)
	u.holds(`"inputs": ["Both"]`)
	u.menu("Undo move branch")
	u.isUnchanged("one undo")
}

func TestPastingAsTheSameEventsOrAsACopy(t *testing.T) {
	for how, want := range map[string]float64{"The same events": 0.1, "An independent copy": 0.01} {
		u := newUser(t, "")
		u.tap("New fault tree")
		u.App.Clipboard().SetContent("Both [AND]\n Channel A fails\n  CPU A [p=0.1]\n Spare [OR]")
		u.click(u.on("Top"))
		u.menu("Paste")
		u.Canvas.GoTo("E1")
		u.Canvas.Delete()
		u.Canvas.GoTo("Top_1_1")

		u.menu("Copy")
		u.Canvas.GoTo("Top_1_2")
		u.menu("Paste")
		u.answerForm("A", "B")
		u.sees("CPU A  →  CPU B")
		u.tap(how)
		if got := u.results.Result.Values[0].Number; math.Abs(got-want) > 1e-15 || u.results.Stale {
			t.Errorf("%s gives %v, want %v", how, got, want)
		}
		if isCopy := want == 0.01; isCopy != strings.Contains(u.file(), "Channel B fails") {
			t.Errorf("%s gives %s", how, u.file())
		}
	}
}

func TestRestructuringChangesNoResult(t *testing.T) {
	u := channels(t)
	want := u.results.Result.Values[0]
	for _, step := range [][2]string{
		{"A", "Develop into a gate"},
		{"Right", "Insert a gate above"},
		{"A", "Dissolve the gate"},
		{"Power", "Develop into a gate"},
		{"Power", "Move to a tree of its own"},
	} {
		steps := len(u.Doc.Past)
		u.Canvas.GoTo(step[0])
		u.menu(step[1])
		got := u.results.Result.Values[0]
		if math.Abs(got.Number/want.Number-1) > 1e-12 || u.results.Stale || len(u.Doc.Past) != steps+1 {
			t.Fatalf("%v gives %v for %v in\n%s", step, got.Number, want.Number, u.file())
		}
	}
	u.Canvas.GoTo("Left")
	u.menu("Dissolve the gate")
	u.sees("The results will change")
}

func TestUsedByLeadsToEachUser(t *testing.T) {
	u := channels(t)
	u.click(u.on("Power"))
	var titles []string
	var last *widget.Hyperlink
	for _, o := range u.row("Used by") {
		if link, isLink := o.(*widget.Hyperlink); isLink {
			titles = append(titles, link.Text)
			last = link
		}
	}
	if !slices.Equal(titles, []string{"gate Left", "gate Right"}) {
		t.Fatal(titles)
	}
	last.OnTapped()
	if u.selected() != "Right" {
		t.Error(u.selected())
	}
}

func TestFindAndReplaceIsOneStep(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.menu("Find and replace")
	u.answerForm("Both", "Pair")
	u.tap("Replace all")
	u.holds(`"top": "Pair"`)
	u.holds(`"label": "Pair pumps`)
	u.menu("Undo replace")
	u.isUnchanged("one undo")
}

func TestTheLabelOfAPlaceIsDragged(t *testing.T) {
	u := newUser(t, "example:shop")
	n := u.Canvas.Scene().Nodes[0]
	var label diagram.Rect
	for x := n.Bounds().Min.X; x < n.Bounds().Max.X; x++ {
		for y := n.Bounds().Min.Y; y < n.Bounds().Max.Y; y++ {
			at := diagram.Point{X: x, Y: y}
			if grabbed, _ := u.Canvas.Scene().GrabCaption(at); grabbed == n {
				label = label.Union(diagram.Spanning(at, at).Grown(1))
			}
		}
	}
	at := label.Centre()
	by := diagram.Point{X: -90, Y: -70}
	u.drag(at, at.Add(by))
	grabbed, _ := u.Canvas.Scene().GrabCaption(at.Add(by))
	if grabbed == nil || grabbed.ID != n.ID || grabbed.At != n.At {
		t.Errorf("at the end of the drag lies %v", grabbed)
	}
	u.menu("Undo")
	u.isUnchanged("one undo")
}

// gesturesOnATree holds, by name, each gesture that may change a tree. The first node is selected.
func (u *user) gesturesOnATree(random *rand.Rand, a, b *diagram.Node) map[string]func() {
	typed := func(key fyne.KeyName) func() {
		return func() {
			u.key(key)
			u.write("Typed")
			u.key(fyne.KeyTab)
			u.write([]string{"10 FIT; 8 h", "p = 0.01"}[random.IntN(2)] + "\n")
			u.key(fyne.KeyEscape)
		}
	}
	inTable := func(act func()) func() {
		return func() {
			u.clickCell(random.IntN(2), descriptionColumn)
			u.shifted(fyne.KeyDown)
			act()
		}
	}
	grip := diagram.Grip(projects.FaultTree)
	gestures := map[string]func(){
		"add a sibling": typed(fyne.KeyReturn),
		"add an input":  typed(fyne.KeyTab),
		"describe":      func() { u.write(fmt.Sprint("Text ", random.IntN(99), "\n")) },
		"nudge":         func() { u.shifted(fyne.KeyLeft) },
		"move a branch": func() { u.drag(a.At.Add(grip), a.At.Add(diagram.Point{X: 70, Y: 900})) },
		"re-parent":     func() { u.drag(a.At.Add(grip), b.At.Add(grip)) },
		"paste an outline": func() {
			u.App.Clipboard().SetContent("Pasted [AND]\n One [p=0.1]\n Two [p=0.2]")
			u.menu("Paste")
		},
		"paste a branch": func() {

			u.menu("Copy")
			u.Canvas.Select(b.Key)
			u.menu("Paste")
		},
		"replace": func() {
			u.menu("Find and replace")
			u.answerForm("o", "oe")
		},
		"fill down": inTable(func() { u.menu("Fill down") }),
		"paste cells": inTable(func() {
			u.App.Clipboard().SetContent(fmt.Sprint("Cell\t", 1+random.IntN(9), " FIT"))
			u.menu("Paste")
		}),
	}
	for _, command := range editor.Commands() {
		gestures[command.Label] = func() { u.menu(command.Label) }
	}
	return gestures
}

// agree takes any choice but Cancel in an open dialog.
func (u *user) agree(random *rand.Rand) {
	choices := lists.Filter(u.inReach(), func(o fyne.CanvasObject) bool {
		_, isChoice := o.(*dialogs.ChoiceButton)
		return isChoice && textOf(o) != "Cancel"
	})
	if choices != nil {
		test.Tap(choices[random.IntN(len(choices))].(fyne.Tappable))
		u.wait()
	}
}

func TestRandomEditsOfATreeAreEachOneUndo(t *testing.T) {
	changed := map[string]int{}
	var names []string
	for seed := range uint64(6) {
		u := channels(t)
		if seed%2 == 0 {
			u = newUser(t, "example:pumps")
		}
		u.menu("Tables")
		random := rand.New(rand.NewPCG(seed, 5))
		names = slices.Sorted(maps.Keys(u.gesturesOnATree(random, nil, nil)))
		for _, i := range random.Perm(2 * len(names)) {
			name := names[i%len(names)]
			nodes := u.Canvas.Scene().Nodes
			a := nodes[random.IntN(len(nodes))]
			b := nodes[random.IntN(len(nodes))]
			u.Canvas.Select(a.Key)
			u.Frame.Canvas().Focus(u.Canvas)
			before := u.file()
			steps := len(u.Doc.Past)
			u.gesturesOnATree(random, a, b)[name]()
			u.agree(random)
			if after := u.file(); after != before {
				changed[name]++
				u.checkOneStep(fmt.Sprint("seed ", seed, ", ", name), steps, before, after)
			}
		}
	}
	for _, name := range names {
		if changed[name] == 0 {
			t.Errorf("%q never changed anything", name)
		}
	}
}

// checkOneStep fails unless an edit is undone and redone in one step, and solves live as it does from its file.
func (u *user) checkOneStep(what string, steps int, before, after string) {
	loaded, err := projects.Decode("saved", []byte(after))
	if err != nil || len(u.Doc.Past) != steps+1 {
		u.Fatalf("%s takes %d steps: %v", what, len(u.Doc.Past)-steps, err)
	}
	o := u.Live.Outcome(u.Place.Analysis)
	live := answer(o.Results, o.Err)
	if fresh := answer(analysis.Run(u.Context(), loaded, loaded.Analysis(u.Place.Analysis))); live != fresh {
		u.Fatalf("%s: live %s, fresh %s", what, live, fresh)
	}
	u.menu("Undo")
	if u.file() != before {
		u.Fatalf("%s is undone to\n%s\nand not to\n%s", what, u.file(), before)
	}
	u.menu("Redo")
	if u.file() != after {
		u.Fatalf("%s is redone to\n%s", what, u.file())
	}
}
