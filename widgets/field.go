package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// Field is an entry that tells when its user is done with it.
type Field struct {
	widget.Entry
	// OnLeft is called when the field loses the keyboard, and OnEscape for that key.
	OnLeft, OnEscape func()

	// OnKey, if it is set, sees each key first, Tab included, and reports whether it has used it.
	OnKey func(*fyne.KeyEvent) bool
	// pressed is set while a click gives it the keyboard.
	pressed bool
}

// NewField returns a field of one line.
func NewField(hint string) *Field {
	f := &Field{}
	f.PlaceHolder = hint
	f.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	f.ExtendBaseWidget(f)
	return f
}

// MouseDown implements desktop.Mouseable.
func (f *Field) MouseDown(e *desktop.MouseEvent) {
	f.pressed = true
	f.Entry.MouseDown(e)
	f.pressed = false
}

// FocusGained implements fyne.Focusable. Coming by the keyboard selects a line, so that typing replaces it.
func (f *Field) FocusGained() {
	f.Entry.FocusGained()
	if !f.pressed && !f.MultiLine {
		f.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}

// FocusLost implements fyne.Focusable.
func (f *Field) FocusLost() {
	f.Entry.FocusLost()
	if f.OnLeft != nil {
		f.OnLeft()
	}
}

// TypedKey implements fyne.Focusable.
func (f *Field) TypedKey(key *fyne.KeyEvent) {
	if PassHelpKey(f, key) {
		return
	}
	if f.OnKey != nil && f.OnKey(key) {
		return
	}
	if key.Name == fyne.KeyEscape && f.OnEscape != nil {
		f.OnEscape()
		return
	}
	f.Entry.TypedKey(key)
}

// AcceptsTab lets Tab move on from a field of several lines too.
func (f *Field) AcceptsTab() bool { return f.OnKey != nil }

// Pressed reports whether a click is just now giving it the keyboard.
func (f *Field) Pressed() bool { return f.pressed }

// BeginWith gives the field the keyboard and a text, to be typed on from.
func (f *Field) BeginWith(text string) {
	f.SetText("")
	Focus(f)
	for _, r := range text {
		f.TypedRune(r)
	}
}

// Begin gives the field the keyboard, with all its text selected.
func (f *Field) Begin() {
	Focus(f)
	f.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// IsShift reports whether a key is either Shift.
func IsShift(key fyne.KeyName) bool {
	return key == desktop.KeyShiftLeft || key == desktop.KeyShiftRight
}
