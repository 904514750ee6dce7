package app

import (
	"testing"

	"fyne.io/fyne/v2"
)

func TestTheWindowRemembersItsSizeAndPanels(t *testing.T) {
	u := newUser(t, "example:pumps")
	closed := false
	u.frame.SetOnClosed(func() { closed = true })
	u.frame.Resize(fyne.NewSize(1400, 900))
	u.splits["results"].SetOffset(0.4)
	u.quit()
	if closed {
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
	size := next.rememberedSize()
	offset := next.splits["results"].Offset
	if size != fyne.NewSize(1400, 900) || offset != 0.4 {
		t.Errorf("it opens at %v, split at %v", size, offset)
	}
	next.live.stop()
}
