package app

import (
	"math"
	"testing"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/internal/forks"
)

// hasValue checks one of the result that is shown.
func (u *user) hasValue(name string, want float64) {
	u.Helper()
	u.wait()
	for _, v := range u.results.Result.Values {
		if v.Name == name && !u.results.Stale && math.Abs(v.Number-want) <= 1e-9*want {
			return
		}
	}
	u.Errorf("%s is not %v among %v; the problems are %v", name, want, u.results.Result.Values, u.Problems())
}

func (u *user) middleOf(id string) diagram.Point { return u.node(id).Body().Centre() }

// button returns the place of the one that splits after a branch at a barrier, or with no barrier prunes there.
func (u *user) button(after, barrier string) diagram.Point {
	u.Helper()
	for _, b := range u.Canvas.Scene().Buttons {
		if b.After == after && b.Barrier == barrier {
			return b.At
		}
	}
	u.Fatalf("there is no button after %s at %q", after, barrier)
	return diagram.Point{}
}

func TestANewUserDrawsABlockDiagramAndOpensItAsATree(t *testing.T) {
	const q = 1e-4 / (1e-4 + 0.1)
	u := newUser(t, "")
	u.tap("New block diagram")
	u.click(u.middleOf("B1"))
	u.Canvas.TypedRune('p')
	u.hasValue("probability", q*q)
	u.tap("Parallel")
	u.rightClick(u.middleOf("out"), "Vote on its inputs")
	twoOfThree := q * q * (3 - 2*q)
	u.hasValue("probability", twoOfThree)
	u.Canvas.TypedRune('s')
	u.hasValue("probability", 1-(1-twoOfThree)*(1-q))
	u.key(fyne.KeyDelete)
	u.hasValue("probability", twoOfThree)

	u.click(u.middleOf("B3"))
	u.choose("Same as", "B1")
	u.hasValue("probability", q)
	u.click(u.middleOf("B1"))
	u.key(fyne.KeyDelete) // Its repeat takes over the law.
	u.hasValue("probability", 1-(1-q)*(1-q))

	u.connect("B2", "B3")
	u.connect("B3", "B2")
	u.holds(`{"from": "B2", "to": "B3", "both": true}`)
	u.drag(u.middleOf("B3"), u.middleOf("B3").Add(diagram.Point{Y: 60}))
	u.Canvas.Select(diagram.Key{ID: "N1"})
	u.Canvas.TypedRune('s')
	if added, end := u.node("B1"), u.node("out"); !added.Placed || added.Body().Max.X > end.At.X {
		t.Errorf("the new block stands at %v, and out at %v", added.At, end.At)
	}
	u.menu("Open as fault tree")
	u.hasValue("probability", 1-math.Pow(1-q, 3))
	u.menu("Open as block diagram")
	u.hasValue("probability", 1-math.Pow(1-q, 3))
}

func TestACutSetAndAPathSetLightUpOnTheDiagram(t *testing.T) {
	u := newUser(t, "example:switches")
	u.tap("Cut and path sets")
	u.hasValue("count", 16)
	u.hasValue("pathSetCount", 2)
	r := u.results.Result
	cut := r.Point(r.Tables.Named("cutSets").Rows[0][0].Text).Weights
	path := r.Point(r.Tables.Named("pathSets").Rows[0][0].Text).Weights
	if cut["Centre1"]+cut["Centre2"] != 2 || cut["Station1A"] != 0 || path["Station1A"] != 1 || path["Centre2"] != 0 {
		t.Errorf("the cut set lights %v, and the path set %v", cut, path)
	}
}

func TestANewUserDrawsAnEventTreeOverABlockDiagram(t *testing.T) {
	u := newUser(t, "")
	u.tap("New event tree")
	u.hasValue("risk", 1e-7)
	u.tap("Barrier")
	u.click(u.middleOf("S1").Sub(diagram.Point{X: 200}))
	u.fill("Probability", "0.5")
	u.click(u.button("b2", "Barrier2"))
	u.click(u.middleOf("S2"))
	u.choose("Consequence", "NoHarm")
	u.hasValue("risk", 5e-8)
	drawn := u.file()

	u.drag(u.middleOf("Barrier2"), u.middleOf("Barrier1"))
	if tree := (forks.Tree{Model: u.model()}); tree.Column("Barrier2") != 0 || len(tree.Branches) != 6 {
		t.Errorf("the barriers are %v, with %d branches", tree.Barriers, len(tree.Branches))
	}
	u.hasValue("risk", 5e-8)
	u.menu("Undo move barrier")
	if u.file() != drawn {
		t.Error("undoing the move left another file")
	}

	u.menu("Add block diagram")
	u.Visit("events", "Barrier2")
	u.choose("Fails", "with blocks")
	u.hasValue("risk", 1e-7*1e-4/0.1001)
	u.click(u.middleOf("Hazard"))
	u.choose("Occurs", "as blocks") // The barrier has then always failed.
	u.hasValue("risk", 1e-5)
	u.doubleClick(u.middleOf("b4"))
	if u.Place.Model != "blocks" {
		t.Errorf("a double click on the branch leads to %s", u.Place.Model)
	}

	u.Visit("events", "b4")
	u.fill("State", "late")
	u.sees("It has no value")
	u.click(u.button("b2", ""))
	u.hasValue("frequency.NoHarm", 1e-4)
	if len(u.model().Sequences) != 2 {
		t.Errorf("pruning left the sequences %v", u.model().Sequences)
	}
}

func TestPhasesAreMadeInTheInspector(t *testing.T) {
	u := newUser(t, "")
	u.tap("New fault tree")
	u.tap("More")
	u.pickFromMenu("House event")
	u.click(u.on("Top"))
	u.Canvas.Select()
	u.Visit("tree", "")
	u.tap("Add a phase")
	u.choose("E2", "off")
	u.hasValue("probability", 1e-4/0.1001)
	u.holds(`{"id": "Phase1", "fraction": 1, "off": ["E2"]}`)
}
