package app

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/app/internal/document"
	"ramify/app/lesson"
	"ramify/projects"
)

func (u *user) set(name string, value projects.Value) {
	u.GoTo(func(at *document.Place) {
		at.Subject = "parameter"
		at.Parameter = name
	})
	u.fill("Value", string(value)+"\n")
}

func (u *user) saveAs(path string) {
	u.menu("Save as")
	u.write(path + "\n")
}

func TestCompareShowsJustWhatChanged(t *testing.T) {
	u := newUser(t, "example:etcs")
	u.set("λ_eCNS", "tri(2e-6, 5e-6, 9e-6)")
	u.set("ν_CL", "900")
	u.Canvas.GoTo("OBU_CPU")
	u.fill("k failed", "1\n")
	u.key(fyne.KeyReturn)
	u.menu("Compare")
	u.tap("As last opened or saved")
	u.sees("Changed gate OBU_CPU of etcs||Voting threshold k: 2 → 1")
	if len(u.results.Comparison.Changes) != 3 {
		t.Errorf("the changes are %v", u.results.Comparison.Changes)
	}
	u.sees("with SP = 100%: 6.17e-5 → ")
	tints := u.results.Comparison.Tints()
	if tints["OBU_CPU"].A == 0 || tints["eCNS"].A == 0 || tints["eCNS"] == tints["OBU_CPU"] || tints["RBC"].A != 0 {
		t.Errorf("the colours are %v", tints)
	}
}

func TestReviewModeSavesCommentsAndNothingElse(t *testing.T) {
	u := newUser(t, "example:pumps")
	path := filepath.Join(t.TempDir(), "p.ramify")
	u.menu("Record the results")
	u.menu("Add parameter")
	u.saveAs(path)
	before := u.file()
	u.menu("Review mode")
	u.sees("It has no source")
	u.sees("No model or analysis uses it")
	u.set("mttr", "2")
	u.sees("trial values")
	u.click(u.on("A"))
	u.key(fyne.KeyDelete)
	u.sees("review mode leaves the models")
	if u.Doc.Unsaved() || u.model().Event("A") == nil {
		t.Error("review mode changed the project")
	}
	u.fill("Comment", "Why so low?")
	u.menu("Why this number?")
	u.sees("λ / (λ + μ) = 2e-4 / (2e-4 + 0.5)")
	u.tap("OK")
	u.menu("Save")
	saved, _ := os.ReadFile(path)
	if strings.Replace(string(saved), `, "comment": "Why so low?"`, "", 1) != before || string(saved) == before {
		t.Errorf("it saved %s", saved)
	}
	newUser(t, path).sees("The recorded results are reproduced")
	u = newUser(t, path)
	u.set("mttr", "3")
	u.menu("Save")
	newUser(t, path).sees("2 of the 3 recorded results are not reproduced")
}

func TestParametersArePreviewedBeforeTheyAreImported(t *testing.T) {
	u := newUser(t, "example:pumps")
	path := filepath.Join(t.TempDir(), "rates.CSV")
	if err := os.WriteFile(path, []byte("Name;Value;Unit\nmttr;1,5;d\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	u.menu("Import parameters")
	u.write(path + "\n")
	u.sees("Value: 24 → 36")
	if u.Doc.Unsaved() {
		t.Error("it was applied unasked")
	}
	u.tap("Apply")
	u.holds(`"value": 36, "unit": "h"`)
}

func TestTheLessonIsGivenByKeyboard(t *testing.T) {
	u := newUser(t, "example:etcs")
	u.menu("Lesson")
	for step, want := range [lesson.Steps]string{
		"between 0.5 and 2.", "8.10e-6 to 3.24e-5", "α = 0.5", "28.4% of the area", "Overall it is 28.4%",
		"1.30e-4, is only 28.4%", "eNodeB", "ν_DCS matters most",
	} {
		reading := u.stage.Slide.Reading
		u.key(fyne.KeyUp)
		if !strings.Contains(reading, want) || (u.stage.Slide.Reading == reading) != (step == 5 || step == 6) {
			t.Errorf("step %d reads %q, and then %q", step+1, reading, u.stage.Slide.Reading)
		}
		u.key(fyne.KeyR)
		if u.stage.Slide.Reading != reading {
			t.Errorf("step %d is reset to %q", step+1, u.stage.Slide.Reading)
		}
		u.Frame.Canvas().Capture()
		u.key(fyne.KeyRight)
	}
	u.key(fyne.KeyEscape)
	if !slices.Contains(u.inReach(), fyne.CanvasObject(u.Canvas)) || u.Doc.Unsaved() {
		t.Error("the lesson left a trace")
	}
}

func TestTheLessonWorksACutByHandAndItsKeyIsNotTypedIntoTheDialog(t *testing.T) {
	u := newUser(t, "example:etcs")
	u.menu("Lesson")
	u.key(fyne.KeyRight)
	const byHand = "0.5 + 0.5 × (1 − 0.5) = 0.75 to 2 − 0.5 × (2 − 1) = 1.5"
	if !strings.Contains(u.stage.Slide.Text, byHand) {
		t.Error(u.stage.Slide.Text)
	}
	u.key(fyne.KeyH)
	if u.Dialogs.Covered() {
		t.Error("the dialog opened before the letter was typed")
	}
	u.write("h")
	u.sees("Write the handout")
}

func TestTheShortLessonsAreGivenOnAnExampleIfTheProjectHasNoSuchModel(t *testing.T) {
	for title, readings := range map[string][]string{
		"Lesson on a Markov chain": {"probability 0.927", "availability is 0.926", "R(t) is 0.366", "63.2% of such"},
		"Lesson on β(M,H)":         {"M = 4 and 50", "96.6% of the bound", "at most 1.56e-5", "at most 7.02e-4"},
	} {
		u := newUser(t, "example:pumps")
		u.menu(title)
		for step, want := range readings {
			reading := u.stage.Slide.Reading
			u.key(fyne.KeyDown)
			if !strings.Contains(reading, want) || u.stage.Slide.Reading == reading && step != 2 {
				t.Errorf("%s: step %d reads %q, and then %q", title, step+1, reading, u.stage.Slide.Reading)
			}
			u.key(fyne.KeyP)
			u.key(fyne.KeyR)
			u.Frame.Canvas().Capture()
			u.key(fyne.KeyRight)
		}
		u.tap("Exercises…")
		u.sees("Answer 3")
	}
}

func TestTheTermsOfAResultAreDefinedUnderThePointer(t *testing.T) {
	u := newUser(t, "example:unit")
	for _, o := range u.inReach() {
		if pointed, can := o.(desktop.Hoverable); can && strings.HasSuffix(fmt.Sprintf("%T", o), "statement") {
			pointed.MouseIn(&desktop.MouseEvent{})
		}
	}
	u.sees("MTTF: The mean time to failure")
}

func TestTheDocumentControlIsEnteredSavedAndNoChangeInMeaning(t *testing.T) {
	u := newUser(t, "example:pumps")
	before := u.Project()
	u.GoTo(func(at *document.Place) { at.Subject = "project" })
	u.fill("Revision", "B\n")
	u.tap("Enter this revision")
	u.holds(`"history": [{"revision": "B", "date": "`)
	changes := projects.Diff(before, u.Project())
	if before.Document != nil || len(changes) != 1 || changes[0].What != projects.Reworded {
		t.Errorf("the changes are %v", changes)
	}
}

func TestF1OpensThePageForWhatIsSelected(t *testing.T) {
	for _, variable := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
	u := newUser(t, "example:crossing")
	u.GoTo(func(at *document.Place) { at.ToAnalysis(u.Project(), "hazard") })
	if page := u.helpPage(); page != "hazard-rates" {
		t.Errorf("the analysis has the page %s", page)
	}
	u.Visit("accident", "")
	u.click(u.on("Notices"))
	if page := u.helpPage(); page != "event-trees" {
		t.Errorf("the barrier has the page %s", page)
	}
	u.key(fyne.KeyF1)
	cache, _ := os.UserCacheDir()
	if _, err := os.Stat(filepath.Join(cache, "ramify", "manual", "event-trees.html")); err != nil {
		t.Error(err)
	}
}

func TestAChainIsDrawnByKeyboard(t *testing.T) {
	u := newUser(t, "example:unit")
	u.write("d\n")
	added := u.Canvas.Selection()[0].ID
	u.write("c")
	u.key(fyne.KeyPageUp)
	u.write("c")
	u.holds(`{"from": "` + added + `", "to": "Down"`)
}
