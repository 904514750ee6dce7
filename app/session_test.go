package app

import (
	"testing"

	"fyne.io/fyne/v2"
)

func TestTheWindowRemembersItsSizeAndPanels(t *testing.T) {
	u := newUser(t, "example:pumps")
	closed := false
	u.Frame.SetOnClosed(func() { closed = true })
	u.Frame.Resize(fyne.NewSize(1400, 900))
	u.splits["results"].SetOffset(0.4)
	u.quit()
	if closed {
		t.Error("the window closed before its preferences could be written")
	}
	for !closed {
		(<-u.posted)()
	}
	next := newWindow(u.App, u.Post, t.TempDir())
	defer next.files.Drafts.Close()
	if err := next.files.Open("example:unit"); err != nil {
		t.Fatal(err)
	}
	size := next.rememberedSize("", fyne.Size{})
	offset := next.splits["results"].Offset
	if size != fyne.NewSize(1400, 900) || offset != 0.4 {
		t.Errorf("it opens at %v, split at %v", size, offset)
	}
	next.Live.Stop()
}

func TestPanelsHideAndResultsMoveAndThatIsRemembered(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.Frame.Resize(fyne.NewSize(1280, 720))
	area := func() float32 { return u.Canvas.Size().Width * u.Canvas.Size().Height / (1280 * 720) }
	for _, title := range []string{"Models and analyses", "Inspector", "Parameters"} {
		u.menu(title)
	}
	u.menu("Results in a second window")
	if area() < 0.8 || u.second == nil || u.second.Content() != u.results.Box {
		t.Fatalf("the diagram has %v of the window", area())
	}
	before := u.results.Result.Values[0].Number
	u.addEvent("Top", "The power is lost")
	if u.results.Result.Values[0].Number == before {
		t.Error("the second window does not follow an edit")
	}
	next := newWindow(u.App, u.Post, t.TempDir())
	defer next.files.Drafts.Close()
	if next.shows(inspectorPanel) || next.resultsPlace() != resultsApart {
		t.Error("the choices are forgotten")
	}
	u.menu("Results beside the diagram")
	if u.second != nil || area() > 0.6 {
		t.Errorf("the diagram has %v of the window", area())
	}
}
