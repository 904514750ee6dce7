package app

import (
	"testing"

	"fyne.io/fyne/v2"
)

func TestTheWindowRemembersItsSizeAndPanels(t *testing.T) {
	u, closed := newUser(t, "example:pumps"), false
	u.frame.SetOnClosed(func() { closed = true })
	u.frame.Resize(fyne.NewSize(1400, 900))
	u.splits["results"].SetOffset(0.4)
	if u.quit(); closed {
		t.Error("the window closed before its preferences could be written")
	}
	for !closed {
		(<-u.posted)()
	}
	next := newWindow(u.app, u.post, t.TempDir())
	defer next.drafts.Close()
	if err := next.open("example:unit"); err != nil {
		t.Fatal(err)
	}
	if size, offset := next.rememberedSize(), next.splits["results"].Offset; size != fyne.NewSize(1400, 900) || offset != 0.4 {
		t.Errorf("it opens at %v, split at %v", size, offset)
	}
	next.live.stop()
}
