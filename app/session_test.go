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
	size := next.rememberedSize()
	offset := next.splits["results"].Offset
	if size != fyne.NewSize(1400, 900) || offset != 0.4 {
		t.Errorf("it opens at %v, split at %v", size, offset)
	}
	next.Live.Stop()
}
