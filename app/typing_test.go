package app

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// shifted presses a key with Shift held.
func (u *user) shifted(name fyne.KeyName) {
	held := u.Frame.Canvas().Focused().(desktop.Keyable)
	held.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	u.key(name)
	held.KeyUp(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
}

// addEvent types one under a gate.
func (u *user) addEvent(gate, description string) (id string) {
	u.Canvas.GoTo(gate)
	u.Frame.Canvas().Focus(u.Canvas)
	u.key(fyne.KeyTab)
	u.write(description + "\n")
	return u.selected()
}

func (u *user) selected() string {
	u.Helper()
	keys := u.Canvas.Selection()
	if len(keys) != 1 {
		u.Fatalf("the selection is %v", keys)
	}
	return keys[0].ID
}

func TestSixtyEventsFromTheKeyboardAlone(t *testing.T) {
	const gates, eventsPerGate = 10, 6
	u := newUser(t, "")
	u.tap("New fault tree")
	keys := 0
	press := func(names ...fyne.KeyName) {
		for _, name := range names {
			u.key(name)
			keys++
		}
	}
	// The tree begins with one event, which is typed over to become the first gate.
	press(fyne.KeyDown, fyne.KeyDown)
	survives := 1.0
	for g := range gates {
		if g > 0 {
			press(fyne.KeyUp, fyne.KeyReturn)
		}
		u.write(fmt.Sprint("Unit ", g, " fails"))
		press(fyne.KeyTab)
		u.write("or")
		press(fyne.KeyTab)
		before := keys
		for e := range eventsPerGate {
			if e > 0 {
				press(fyne.KeyReturn)
			}
			// Each of these letters is a shortcut while no node is selected.
			u.write(fmt.Sprint("a cue or move ", g, "-", e))
			press(fyne.KeyTab)
			u.write(fmt.Sprint(100*(e+1), " FIT; 8 h"))
			press(fyne.KeyReturn)
			survives *= 1 / (1 + 8*100e-9*float64(e+1))
		}
		if used := keys - before; used > 3*eventsPerGate {
			t.Errorf("%d events take %d keys", eventsPerGate, used)
		}
	}
	m := u.model()
	if len(m.Events) != gates*eventsPerGate || len(m.Gates) != gates+1 || len(u.Problems()) > 0 {
		t.Fatalf("%v in %s", u.Problems(), u.file())
	}
	if keys > 3*len(m.NodeIDs())+gates {
		t.Errorf("%d nodes take %d keys", len(m.NodeIDs()), keys)
	}
	t.Logf("%d events and %d gates take %d keys beyond their text", len(m.Events), gates, keys)
	u.holds(`{"id": "Top_9_6", "law": "repairable(600 FIT, 1 / 8 h)", "label": "a cue or move 9-5"}`)
	if got := u.results.Result.Values[0].Number; math.Abs(got/(1-survives)-1) > 1e-9 {
		t.Errorf("the top has %v, want %v", got, 1-survives)
	}
}

func TestArrowsWalkAndShiftMoves(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.click(u.on("Top"))
	var path []string
	for _, key := range []fyne.KeyName{fyne.KeyDown, fyne.KeyDown, fyne.KeyRight, fyne.KeyUp, fyne.KeyRight} {
		u.key(key)
		path = append(path, u.selected())
	}
	u.isUnchanged("walking")
	if !slices.Equal(path, []string{"Both", "A", "B", "Both", "Valve"}) {
		t.Error(path)
	}
	before := u.node("Valve").At
	u.shifted(fyne.KeyRight)
	if u.node("Valve").At.X <= before.X {
		t.Error("Shift and an arrow did not move the node")
	}
}

func TestDescribingIsOneStepAndEscapeLeavesNone(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.click(u.on("A"))
	u.key(fyne.KeyReturn)
	u.write("A slip")
	u.key(fyne.KeyEscape)
	u.isUnchanged("Escape")

	u.addEvent("Both", "Pump C fails")
	u.holds(`"defaults"`)
	u.menu("Undo add")
	u.isUnchanged("one undo")

	u.doubleClick(u.on("A"))
	u.write("The duty pump stops")
	u.key(fyne.KeyTab)
	u.write("8 h\n")
	u.sees("is a time")
	u.write("0.02/yr\n")
	u.holds(`"repairable(0.02/yr, 1 / mttr)", "group": "Pumps", "label": "The duty pump stops"`)
}

func TestAnOutlineIsPastedAsABranch(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.App.Clipboard().SetContent("No power [AND]\n  Mains lost [p = 0.1]\n  Battery flat")
	u.click(u.on("Top"))
	u.menu("Paste")
	u.holds(`{"id": "Top_1", "type": "and", "inputs": ["Top_1_1", "Top_1_2"], "label": "No power"}`)
	u.menu("Undo paste")
	u.isUnchanged("one undo")
}
