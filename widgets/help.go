package widgets

import "fyne.io/fyne/v2"

// PassHelpKey hands F1 on to the window of a widget that has the keyboard, and reports whether the key was F1.
func PassHelpKey(focused fyne.CanvasObject, key *fyne.KeyEvent) bool {
	if key.Name != fyne.KeyF1 {
		return false
	}
	if c := fyne.CurrentApp().Driver().CanvasForObject(focused); c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(key)
	}
	return true
}
