package app

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/document"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// channels has the event Power in two channels, which are in a common-cause group.
func channels(t *testing.T) *user {
	p := projects.New()
	p.Parameters = []projects.Parameter{
		{Name: "q", Value: "tri(0.1, 0.2, 0.4)", Remarks: projects.Remarks{Source: "A handbook"}},
	}
	p.Models = []projects.Model{{
		ID:   "m",
		Kind: projects.FaultTree,
		Events: []projects.Event{
			{ID: "A", Law: "probability(q)"},
			{ID: "B", Law: "probability(q)"},
			{ID: "Power", Law: "repairable(0.001, 0.1)"},
		},
		Gates: []projects.Gate{
			{ID: "Top", Type: "and", Inputs: []string{"Left", "Right"}},
			{ID: "Left", Type: "or", Inputs: []string{"A", "Power"}},
			{ID: "Right", Type: "or", Inputs: []string{"B", "Power"}},
		},
		CommonCauses: []projects.CommonCause{
			{ID: "CC", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"0.1"}},
		},
	}}
	p.Analyses = []projects.Analysis{{ID: "p", Kind: "probability", Model: "m", Top: "Top"}}
	u := newUser(t, "")
	u.adopt(document.New(p, "", nil))
	u.wait()
	return u
}

func (u *user) leaveField() {
	u.Frame.Canvas().FocusNext()
	u.wait()
}

func (u *user) isUnchanged(since string) {
	u.Helper()
	if u.Doc.Unsaved() || len(u.Doc.Past) > 0 {
		u.Errorf("%s leaves %d steps and %s", since, len(u.Doc.Past), u.file())
	}
}

func TestAFieldThatIsLeftInvalidOrByEscapeGoesBack(t *testing.T) {
	u := channels(t)
	u.click(u.on("Power"))
	field := first[*widgets.Field](u.row("Failure rate"))
	u.fill("Failure rate", "10 $")
	u.sees("Not applied")
	u.isUnchanged("a text that is refused")
	u.leaveField()
	u.sees(`"10 $" was not applied`)
	u.fill("Failure rate", "25")
	u.holds("repairable(25, 0.1)")
	u.key(fyne.KeyEscape)
	u.isUnchanged("Escape")
	if field.Text != "0.001" {
		t.Errorf("the field shows %s", field.Text)
	}
	u.write("2e-3\n")
	u.write("(")
	u.leaveField()
	u.holds("repairable(2e-3, 0.1)")

	u.GoTo(func(at *document.Place) {
		at.Subject = "parameter"
		at.Parameter = "q"
	})
	u.fill("Value", "0.3 0")
	u.leaveField()
	u.holds(`"tri(0.1, 0.2, 0.4)", "source": "A handbook"}`)
}

func TestTabIntoAFieldSelectsItsText(t *testing.T) {
	u := channels(t)
	u.click(u.on("Power"))
	u.fill("Failure rate", "")
	for u.Frame.Canvas().Focused() != first[*widgets.Field](u.row("Repair rate")) {
		u.leaveField()
	}
	u.write("1")
	u.holds("repairable(0.001, 1)")
}

func TestCutAndPasteKeepsTheLogic(t *testing.T) {
	for _, branch := range []string{"Left", "Right"} {
		u := channels(t)
		before := u.Project()
		u.rightClick(u.on(branch), "Select branch")
		u.menu("Cut")
		if u.model().Gate(branch) != nil || u.model().Event("Power") == nil {
			t.Fatalf("the cut leaves %s", u.file())
		}
		u.menu("Paste")
		u.connect(branch, "Top")
		for _, change := range projects.Diff(before, u.Project()) {
			t.Errorf("%s: %s: %v", branch, change.Title(), change.Details())
		}
		// A second paste is a copy.
		u.Canvas.Select()
		u.menu("Paste")
		if len(u.model().Events) != 5 {
			t.Errorf("it leaves %v", u.model().EventIDs())
		}
	}
}

func TestDeletingARepeatedEventAsksWhere(t *testing.T) {
	for answer, want := range map[string]int{"Cancel": 2, "Only here": 1, "Everywhere": 0} {
		u := channels(t)
		u.rightClick(u.on("Right"), "Collapse")
		u.click(u.on("Power"))
		u.key(fyne.KeyDelete)
		u.sees("Power also feeds Right")
		u.tap(answer)
		uses := slices.DeleteFunc(slices.Clone(u.model().Gates), func(g projects.Gate) bool {
			return !slices.Contains(g.Inputs, "Power")
		})
		if len(uses) != want || want == 1 && uses[0].ID != "Right" {
			t.Errorf("%s leaves %v", answer, uses)
		}
	}
}

func TestJoiningAGroupAsksBeforeItChangesALaw(t *testing.T) {
	u := channels(t)
	u.click(u.on("Power"))
	u.choose("Fails with", "A")
	u.sees("Power has repairable(0.001, 0.1), and would get that of A")
	u.tap("Cancel")
	u.isUnchanged("Cancel")
	if first[*widget.Select](u.row("Fails with")).Selected == "A" {
		t.Error("the choice still shows A")
	}
	u.choose("Fails with", "A")
	u.tap("Change it and join")
	u.holds(`["A", "B", "Power"]`)
}

func TestADeletedNameIsNotReusedWithoutAWord(t *testing.T) {
	u := newUser(t, "")
	u.tap("New fault tree")
	deleted := u.addEvent("Top", "First")
	u.Canvas.Select()
	u.GoTo(func(at *document.Place) { at.Subject = "analysis" })
	u.choose("Top", deleted)
	u.click(u.on(deleted))
	u.key(fyne.KeyDelete)
	u.addEvent("Top", "Second")
	u.holds(`"inputs": ["E1", "Top_2"]`)
	u.fill("ID", deleted+"\n")
	u.sees(`Top_1 was missing, and the analysis "probability" now takes this Top_1 for it.`)
	u.tap("Undo")
	u.holds(`"inputs": ["E1", "Top_2"]`)
}

func TestAProbabilitySlidesNoFurtherThanOneAndItsSourceIsFlagged(t *testing.T) {
	u := channels(t)
	first[*widgets.Slider](within(u.parameters.Box)).Dragged(&fyne.DragEvent{
		PointEvent: fyne.PointEvent{Position: fyne.NewPos(1e4, 5)},
	})
	u.wait()
	u.holds(`"tri(0.5, 1, 1)", "source": "A handbook", "sourceValue": "tri(0.1, 0.2, 0.4)"`)
	u.GoTo(func(at *document.Place) {
		at.Subject = "parameter"
		at.Parameter = "q"
	})
	if len(u.Problems()) != 1 {
		t.Errorf("the problems are %v", u.Problems())
	}
	u.tap("Confirm the source")
	if strings.Contains(u.file(), "sourceValue") || len(u.Problems()) > 0 {
		t.Errorf("it is still flagged: %v", u.Problems())
	}
}

func TestWordsAndLookingChangeNoResult(t *testing.T) {
	u := channels(t)
	u.rightClick(u.on("Left"), "Collapse")
	u.Doc.Saved = u.Doc.Project
	u.Doc.Past = nil
	u.menu("Find")
	u.write("A\n")
	u.isUnchanged("Find")
	if u.Canvas.Scene().Node(diagram.Key{ID: "A"}) == nil {
		t.Error("A is not drawn")
	}
	result := u.results.Result
	u.Live.Outcome("p").Slow = true
	u.fill("Note", "Checked")
	u.holds("Checked")
	if u.results.Result != result || u.results.Stale {
		t.Error("a note has made the result stale")
	}
}

func TestAnErrorGoesWithItsCause(t *testing.T) {
	u := channels(t)
	u.click(u.on("Power"))
	u.fill("Failure rate", "-1\n")
	u.sees("Not solved")
	u.Live.Outcome("p").Slow = true
	u.fill("Failure rate", "1\n")
	u.sees("Out of date")
	if u.Live.Outcome("p").Err != nil {
		t.Error("the error is still shown")
	}
}
