package app

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"ramify/app/analysis"
	"ramify/widgets"
)

func TestResultsFollowASliderInOneUndoStep(t *testing.T) {
	u := newUser(t, "example:etcs")
	u.sees("6.17e-5. From 1.42e-4 one cannot be met (SP = 0). Crisp inputs allow 1.30e-4")
	slider := first[*widgets.Slider](within(u.parameters.Box))
	for x := range 20 {
		slider.Dragged(&fyne.DragEvent{
			PointEvent: fyne.PointEvent{Position: fyne.NewPos(slider.Size().Width/2-float32(x), 5)},
		})
		for len(u.posted) > 0 {
			(<-u.posted)()
		}
	}
	slider.DragEnd()
	u.wait()
	want, err := analysis.Run(t.Context(), u.Project(), u.Project().Analysis("target"))
	if err != nil || !slices.Equal(u.results.Result.Values, want[0].Values) || want[0].Values[0].Number < 7e-5 {
		t.Errorf("shown %v, want %v, %v", u.results.Result.Values, want[0].Values, err)
	}
	u.menu("Undo slide")
	if u.Doc.Unsaved() {
		t.Error("one undo does not take back the drag")
	}
	u.sees("6.17e-5")
}

func TestACancelledAnalysisWaitsForRun(t *testing.T) {
	u := newUser(t, "example:pumps")
	field := first[*widgets.Field](u.row("at most"))
	field.SetText("2e-4")
	u.menu("Cancel")
	u.fill("at most", "3e-4")
	u.sees("Out of date")
	u.menu("Export plot")
	if u.Dialogs.Covered() {
		t.Error("a result that is out of date can be exported")
	}
	u.tap("Run")
	u.sees("Crisp inputs allow 2.77e-4")
}

// pointable is a button that the pointer can rest on.
type pointable interface {
	desktop.Hoverable
	fyne.Tappable
	fyne.Disableable
}

// headings returns those of the table of results, from the left.
func (u *user) headings() (all []pointable) {
	for _, o := range within(u.results.Tables.Box) {
		if heading, is := o.(pointable); is {
			all = append(all, heading)
		}
	}
	return all
}

func TestEverythingCanBeMadeInTheWindow(t *testing.T) {
	u := newUser(t, "")
	u.menu("New fault tree")
	u.choose("Curve at", "a list")
	u.fill("values", "1; 2,5")
	u.menu("Add parameter")
	u.write("rate\n")
	u.fill("Value", "200")
	u.fill("Unit", "FIT")
	u.choose("Shape", "trapezoid")
	u.sees("Used as 2e-7 /h")
	u.click(u.on("E1"))
	u.fill("Failure rate", "rate")
	u.menu("Sweep")
	u.choose("in", "logarithmic steps")
	u.fill("points", "3")
	u.tap("Project")
	u.fill("Title", "Two words")
	u.menu("Add fault tree")
	u.fill("ID", "second\n")
	for _, text := range []string{
		`"title": "Two words"`, `"trap(100, 200, 200, 400)"`, `"times": [1, "2,5"]`, `"model": "second"`,
		`"vary": {"rate": {"from": 100, "to": 400, "points": 3, "log": true}}`,
	} {
		u.holds(text)
	}
	u.tap("sweep")
	u.showTab("Table")
	u.results.Tables.Choice.SetSelected("Sweep")
	headings := u.headings()
	heading := headings[0]
	test.Tap(heading)
	test.Tap(heading)
	u.tap("Copy")
	headings[2].MouseIn(&desktop.MouseEvent{})
	u.sees("the ends of the support")
	const q = "Steady-state unavailability"
	if !strings.HasPrefix(u.App.Clipboard().Content(), "rate (FIT)\t"+q+"\t"+q+", least\t"+q+", greatest\n"+
		"400\t3.99998") {
		t.Errorf("copied %q", u.App.Clipboard().Content())
	}
}

func TestWorkIsNotDroppedWithoutAsking(t *testing.T) {
	path := filepath.Join(t.TempDir(), "odd.ramify")
	const original = `{"version":1,   "format":"ramify", "models": [{"id": "line", "kind": "moving-block", "speed": 3}]}`
	if err := os.WriteFile(path, []byte(original), 0o600); err != nil {
		t.Fatal(err)
	}
	saved := func() string { data, _ := os.ReadFile(path); return string(data) }
	u := newUser(t, path)
	u.menu("Save")
	if saved() != original {
		t.Errorf("an unchanged project was saved as %s", saved())
	}
	u.fill("ID", "track") // not yet entered
	u.menu("Close")
	u.tap("Cancel")
	u.menu("Open…")
	u.write(path + "x\n")
	u.sees("cannot be read")
	u.tap("Cancel")
	u.menu("Save as")
	u.write(path + "\n")
	u.sees("exists already")
	u.tap("Cancel")
	if saved() != original {
		t.Error("the picker touched the file")
	}
	u.menu("Close")
	u.tap("Save")
	if u.Doc != nil || !strings.Contains(saved(), `"id": "track"`) || !strings.Contains(saved(), `"speed": 3`) {
		t.Errorf("saved %s", saved())
	}
}

func TestExports(t *testing.T) {
	u := newUser(t, "example:pumps")
	for command, name := range map[string]string{"Export plot": "plot.svg", "Export diagram": "tree.svg"} {
		path := filepath.Join(t.TempDir(), name)
		u.menu(command)
		u.write(path + "\n")
		if data, _ := os.ReadFile(path); !strings.Contains(string(data), "Valve") {
			t.Errorf("%s wrote %.200s", command, data)
		}
	}
}

func TestBothThemesAndEveryTabPaint(t *testing.T) {
	u := newUser(t, "example:etcs")
	for theme, dark := range map[string]bool{"Light theme": false, "Dark theme": true} {
		u.menu(theme)
		for range u.results.Names {
			u.menu("Next result tab")
			picture := u.Frame.Canvas().Capture()
			_, green, _, _ := picture.At(200, 100).RGBA()
			if green < 0x8000 != dark || picture.Bounds().Dx() != 1280 {
				t.Errorf("%s: the canvas is %v in %v", theme, picture.At(200, 100), picture.Bounds())
			}
		}
	}
}
