package editor

import (
	"image/color"
	"strings"

	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"

	"ramify/internal/surface"
	"ramify/widgets"
)

const captionHeight = 20

// caption is the line at the foot of the canvas. It gives advice, or says what the values are.
type caption struct {
	canvas *Canvas
	text   *canvas.Text
	strip  *canvas.Rectangle
	// remark is shown when there is no advice to give.
	remark string
}

func newCaption(c *Canvas) *caption {
	return &caption{canvas: c, text: canvas.NewText("", color.Black), strip: canvas.NewRectangle(color.Transparent)}
}

// A model with fewer nodes than this is taken to be a beginner's.
const nodesOfABeginner = 5

// words returns what it says, and whether that is about something which the user has begun.
func (t *caption) words() (text string, urgent bool) {
	c := t.canvas
	switch {
	case c.fire != nil:
		return "Click a green transition to fire it now, or let Step and Play choose at random, by the delays", true
	case c.overlay.Target != nil && c.overlay.Link == nil:
		return "Drop it to make it an input of " + c.overlay.Target.ID + ".", true
	case c.describer.isOpen():
		return c.describer.advice(), true
	case c.keyboard.linkFrom != "":
		return "Select what " + c.keyboard.linkFrom +
			" leads to, with the arrows or Find, and choose Connect again. Esc cancels.", true
	case c.rules != nil && c.palette.armed():
		return c.rules.Advice(c.palette.tool), true
	case c.rules != nil && len(c.scene.Nodes) < nodesOfABeginner:
		return strings.TrimPrefix(t.remark+". "+c.rules.Advice(""), ". "), false
	}
	return t.remark, false
}

func (t *caption) update() {
	colours := widgets.Colours()
	size := t.canvas.Size()
	text, urgent := t.words()
	t.text.Color = colours.Faint
	if urgent {
		t.text.Color = colours.Accent
	}
	t.text.TextSize = theme.CaptionTextSize()
	t.text.Text = surface.Shorten(text, float64(size.Width)-16, float64(t.text.TextSize), false)
	t.strip.FillColor = colours.Paper
	widgets.Place(t.strip, 0, size.Height-captionHeight, t.text.MinSize().Width+16, captionHeight)
	widgets.Place(t.text, 8, size.Height-captionHeight, t.text.MinSize().Width, captionHeight)
	t.strip.Refresh()
	t.text.Refresh()
}
