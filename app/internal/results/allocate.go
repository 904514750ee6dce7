package results

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/study"
	"ramify/internal/lists"
	"ramify/widgets"
)

// allocationMenu offers to allocate a target for each value of the result shown.
func (r *Panel) allocationMenu() []*fyne.MenuItem {
	result := r.Result
	if result == nil || len(result.Values) == 0 || study.KindNamed(result.Kind).Wraps() {
		return nil
	}
	values := lists.Map(result.Values, func(value study.Value) *fyne.MenuItem {
		return fyne.NewMenuItem(value.Label, func() { r.w.Allocate(result, value) })
	})
	return []*fyne.MenuItem{{Label: "Allocate a target", ChildMenu: fyne.NewMenu("", values...)}}
}

// menuArea opens a menu on a right click that its content has no use for.
type menuArea struct {
	widget.BaseWidget
	content fyne.CanvasObject
	items   func() []*fyne.MenuItem
}

func newMenuArea(content fyne.CanvasObject, items func() []*fyne.MenuItem) *menuArea {
	a := &menuArea{content: content, items: items}
	a.ExtendBaseWidget(a)
	return a
}

// CreateRenderer implements fyne.Widget.
func (a *menuArea) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(a.content) }

// TappedSecondary implements fyne.SecondaryTappable.
func (a *menuArea) TappedSecondary(e *fyne.PointEvent) {
	widgets.ShowMenu(a, e.AbsolutePosition, a.items())
}
