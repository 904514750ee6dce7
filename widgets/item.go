package widgets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Item is one entry of a list to choose from.
type Item struct {
	widget.BaseWidget
	// Detail is small print under the title. It wraps; the title is cut short.
	Title, Detail string
	Icon          fyne.Resource
	Selected      bool
	OnTapped      func()
	// Menu is shown on a secondary click.
	Menu []*fyne.MenuItem

	hovered, focused bool
}

// NewItem returns an item.
func NewItem(icon fyne.Resource, title, detail string, tapped func()) *Item {
	i := &Item{Icon: icon, Title: title, Detail: detail, OnTapped: tapped}
	i.ExtendBaseWidget(i)
	return i
}

// CreateRenderer implements fyne.Widget.
func (i *Item) CreateRenderer() fyne.WidgetRenderer {
	const indent, overlap = 22, 8
	back := canvas.NewRectangle(color.Transparent)
	icon := widget.NewIcon(nil)
	title := &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	detail := Note("")
	r := &Renderer{Parts: []fyne.CanvasObject{back, icon, title, detail}}
	r.Least = func() fyne.Size {
		if i.Detail == "" {
			return fyne.NewSize(80, title.MinSize().Height)
		}
		return fyne.NewSize(80, title.MinSize().Height+detail.MinSize().Height-overlap)
	}
	r.Arrange = func(size fyne.Size) {
		line := title.MinSize().Height
		side := theme.IconInlineSize()
		back.Resize(size)
		Place(icon, 6, (line-side)/2, side, side)
		Place(title, indent, 0, size.Width-indent, line)
		Place(detail, indent, line-overlap, size.Width-indent, size.Height-line+overlap)
	}
	r.Update = func() {
		back.FillColor = color.Transparent
		back.CornerRadius = 4
		back.StrokeWidth = 0
		if i.Selected {
			back.FillColor = theme.Color(theme.ColorNameSelection)
		} else if i.hovered {
			back.FillColor = theme.Color(theme.ColorNameHover)
		}
		if i.focused {
			back.StrokeColor = theme.Color(theme.ColorNamePrimary)
			back.StrokeWidth = 1
		}
		back.Refresh()
		icon.SetResource(i.Icon)
		title.SetText(i.Title)
		detail.Hidden = i.Detail == ""
		detail.SetText(i.Detail)
	}
	r.Update()
	return r
}

// Tapped implements fyne.Tappable.
func (i *Item) Tapped(*fyne.PointEvent) { i.OnTapped() }

// TappedSecondary implements fyne.SecondaryTappable.
func (i *Item) TappedSecondary(e *fyne.PointEvent) { ShowMenu(i, e.AbsolutePosition, i.Menu) }

// MouseIn implements desktop.Hoverable.
func (i *Item) MouseIn(*desktop.MouseEvent) { i.hovered = true; i.Refresh() }

// MouseMoved implements desktop.Hoverable.
func (i *Item) MouseMoved(*desktop.MouseEvent) {}

// MouseOut implements desktop.Hoverable.
func (i *Item) MouseOut() { i.hovered = false; i.Refresh() }

// FocusGained implements fyne.Focusable.
func (i *Item) FocusGained() { i.focused = true; i.Refresh() }

// FocusLost implements fyne.Focusable.
func (i *Item) FocusLost() { i.focused = false; i.Refresh() }

// TypedRune implements fyne.Focusable.
func (i *Item) TypedRune(rune) {}

// TypedKey implements fyne.Focusable.
func (i *Item) TypedKey(e *fyne.KeyEvent) {
	if PassHelpKey(i, e) {
		return
	}
	if e.Name == fyne.KeySpace || e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter {
		i.OnTapped()
	}
}

// ShowItems makes a box hold the given items, changing only those that differ.
func ShowItems(box *fyne.Container, items []*Item) {
	changed := len(items) != len(box.Objects)
	box.Objects = box.Objects[:min(len(box.Objects), len(items))]
	for n, item := range items {
		if n == len(box.Objects) {
			box.Objects = append(box.Objects, item)
			continue
		}
		old := box.Objects[n].(*Item)
		old.OnTapped = item.OnTapped
		old.Menu = item.Menu
		if old.Title != item.Title || old.Detail != item.Detail || old.Icon != item.Icon ||
			old.Selected != item.Selected {
			old.Title = item.Title
			old.Detail = item.Detail
			old.Icon = item.Icon
			old.Selected = item.Selected
			changed = true
		}
	}
	if changed {
		box.Refresh()
	}
}

// ShowMenu opens a menu at a place in the window that holds owner.
func ShowMenu(owner fyne.CanvasObject, at fyne.Position, items []*fyne.MenuItem) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(owner); c != nil && len(items) > 0 {
		widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), c, at)
	}
}

// MenuButton returns a button that opens a menu beneath itself.
func MenuButton(text string, icon fyne.Resource, items func() []*fyne.MenuItem) *widget.Button {
	b := FlatButton(text, icon, nil)
	b.IconPlacement = widget.ButtonIconTrailingText
	b.OnTapped = func() {
		ShowMenu(b, fyne.CurrentApp().Driver().AbsolutePositionForObject(b).AddXY(0, b.Size().Height), items())
	}
	return b
}

// FlatButton returns a button with no background.
func FlatButton(text string, icon fyne.Resource, tapped func()) *widget.Button {
	b := widget.NewButtonWithIcon(text, icon, tapped)
	b.Importance = widget.LowImportance
	return b
}

// Latch shows a flat button as on or off.
func Latch(b *widget.Button, on bool) {
	importance := widget.LowImportance
	if on {
		importance = widget.HighImportance
	}
	if b.Importance != importance {
		b.Importance = importance
		b.Refresh()
	}
}

// SetVisible shows or hides an object, and leaves it alone if it is so already.
func SetVisible(o fyne.CanvasObject, visible bool) {
	if visible && !o.Visible() {
		o.Show()
	} else if !visible && o.Visible() {
		o.Hide()
	}
}
