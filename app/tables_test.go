package app

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"ramify/editor/diagram"
	"ramify/internal/columns"
)

var (
	descriptionColumn = columns.Events.Column("Description")
	rateColumn        = columns.Events.Column("Failure rate")
)

// clickCell clicks the first cell of the table, and walks from there.
func (u *user) clickCell(row, column int) {
	u.clickTable(fyne.NewPos(10, 45))
	u.key(fyne.KeyHome)
	for range row {
		u.key(fyne.KeyDown)
	}
	for range column {
		u.key(fyne.KeyRight)
	}
}

func (u *user) clickTable(at fyne.Position) {
	e := &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}, Button: desktop.MouseButtonPrimary}
	u.tables.Grid.MouseDown(e)
	u.tables.Grid.MouseUp(e)
}

// column copies one from the table.
func (u *user) column(column int) string {
	u.clickCell(0, column)
	u.menu("Select all")
	u.menu("Copy")
	return strings.Join(strings.Split(strings.TrimSpace(u.App.Clipboard().Content()), "\n"), "|")
}

func withTables(t *testing.T, source string) *user {
	u := newUser(t, source)
	u.Frame.Resize(fyne.NewSize(1280, 720))
	u.menu("Tables")
	return u
}

func TestTheTableSharesItsSelectionAndEditsCells(t *testing.T) {
	u := withTables(t, "example:pumps")
	u.clickCell(1, rateColumn)
	if u.selected() != "B" {
		t.Errorf("the diagram has %s", u.selected())
	}
	u.write("8 h\n")
	u.sees("is a time")
	u.key(fyne.KeyEscape)
	u.isUnchanged("a cell that is refused")
	u.click(u.on("A"))
	u.Frame.Canvas().Focus(u.tables.Grid)
	u.write("25 FIT\n")
	u.holds(`"A", "law": "repairable(25 FIT, 1 / mttr)"`)
	u.key(fyne.KeyUp)
	u.shifted(fyne.KeyDown)
	u.menu("Fill down")
	u.holds(`"B", "law": "repairable(25 FIT, 1 / mttr)"`)
}

func TestABlockIsPastedWholeOrNotAtAll(t *testing.T) {
	u := withTables(t, "example:pumps")
	u.clickCell(0, descriptionColumn)
	for block, says := range map[string]string{
		"One\t1 FIT\nTwo\t8 h":         "is a time",
		strings.Repeat("x\n", 4):       "room for 3",
		strings.Repeat("x\t", 20) + "": "columns",
	} {
		u.App.Clipboard().SetContent(block)
		u.menu("Paste")
		u.sees(says)
		u.isUnchanged(block)
	}
	u.App.Clipboard().SetContent("One\t1 FIT\r\nTwo\t2e-6\r\n")
	u.menu("Paste")
	u.holds(`"repairable(2e-6, 1 / mttr)", "group": "Pumps", "label": "Two"`)
	u.menu("Undo paste")
	u.isUnchanged("one undo")
}

func TestSortingFilteringAndResults(t *testing.T) {
	u := withTables(t, "example:pumps")
	for _, want := range []string{"A|B|Valve", "Valve|B|A", "A|B|Valve"} {
		u.clickTable(fyne.NewPos(10, 10))
		if got := u.column(0); got != want {
			t.Errorf("the ids are %s, want %s", got, want)
		}
	}
	const beyondTheLast = 30
	before := u.column(beyondTheLast)
	u.set("mttr", "1")
	u.wait()
	if after := u.column(beyondTheLast); after == before || !strings.HasPrefix(after, "1.9996") {
		t.Errorf("the results go from %s to %s", before, after)
	}
	added := u.addEvent("Top", "New")
	u.tables.Filter.SetText("default")
	if got := u.column(0); got != added {
		t.Errorf("the defaults are %s", got)
	}
	u.sees("Events: 1 of 4")
}

func TestEveryListHasATable(t *testing.T) {
	for example, want := range map[string][]string{
		"pumps": {"Events", "Gates", "Parameters"},
		"unit":  {"States", "Transitions", "Parameters"},
		"shop":  {"Places", "Transitions", "Parameters"},
	} {
		u := withTables(t, "example:"+example)
		if !slices.Equal(u.tables.Choice.Options, want) {
			t.Fatalf("%s has %v", example, u.tables.Choice.Options)
		}
		for i, list := range columns.Of(u.model().Kind) {
			u.tables.Choice.SetSelectedIndex(i)
			u.clickCell(0, list.Column("Note"))
			u.write("In " + list.Title + "\n")
			u.holds(`"note": "In ` + list.Title + `"`)
		}
	}
}

func TestTheInspectorEditsAllThatAreSelected(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.Canvas.Select(diagram.Key{ID: "A"}, diagram.Key{ID: "B"})
	u.fill("MTTR", "90 min\n")
	if count := strings.Count(u.file(), "repairable(lambda, 1 / 90 min)"); count != 2 {
		t.Errorf("%d events have changed in %s", count, u.file())
	}
	u.menu("Undo")
	u.isUnchanged("one undo")
}

func TestAnEventSheetIsAssignedPreviewedAndApplied(t *testing.T) {
	u := newUser(t, "example:pumps")
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte("ID,Lambda (FIT),Down for (h)\nA,50,4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	u.menu("Import events")
	u.write(path + "\n")
	u.sees("Say what each column")
	u.lastChoice().SetSelected("MTTR")
	u.tap("Preview")
	u.sees("repairable(50 FIT, 1 / 4)")
	u.isUnchanged("a preview")
	u.tap("Apply")
	u.holds("repairable(50 FIT, 1 / 4)")
	u.menu("Undo import events")
	u.isUnchanged("one undo")
}

func (u *user) lastChoice() *widget.Select {
	objects := u.inReach()
	slices.Reverse(objects)
	return first[*widget.Select](objects)
}
