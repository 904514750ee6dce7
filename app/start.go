package app

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/workspace"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/widgets"
)

func (w *window) startScreen() fyne.CanvasObject {
	section := func(title string) *widget.Label {
		label := dialogs.Heading(title)
		label.SizeName = theme.SizeNameSubHeadingText
		return label
	}
	begin := container.NewVBox(section("Start"))
	for _, view := range workspace.ModelViews {
		begin.Add(widgets.NewItem(theme.ContentAddIcon(), "New "+projects.Noun(view.Kind), "", func() {
			w.files.Create(view.Kind)
		}))
	}
	begin.Add(widgets.NewItem(theme.FolderOpenIcon(), "Open a project…", "", w.files.ChooseAndOpen))
	begin.Add(widgets.NewItem(theme.UploadIcon(), "Import a model…", "", w.files.ChooseAndImport))
	begin.Add(section("Recent"))
	for _, path := range w.files.Recent() {
		begin.Add(widgets.NewItem(theme.DocumentIcon(), filepath.Base(path), filepath.Dir(path), func() {
			w.files.OpenAnother(path)
		}))
	}
	if len(w.files.Recent()) == 0 {
		begin.Add(widgets.Note("Projects that you open or save are listed here."))
	}
	samples := []*fyne.Container{container.NewVBox(section("Examples")), container.NewVBox(section(""))}
	for i, e := range examples.All() {
		samples[2*i/len(examples.All())].Add(widgets.NewItem(theme.MediaPlayIcon(), e.Title, e.Shows, func() {
			w.files.OpenAnother(examples.Prefix + e.Name)
		}))
	}
	logo := canvas.NewImageFromResource(w.App.Icon())
	logo.SetMinSize(fyne.NewSquareSize(72))
	name := dialogs.Heading("Ramify")
	name.SizeName = theme.SizeNameHeadingText
	banner := container.NewHBox(logo, container.New(layout.NewCustomPaddedVBoxLayout(-8),
		name, widget.NewLabel("Draw a dependability model, and see its results follow as you edit.")))
	width := canvas.NewRectangle(nil)
	width.SetMinSize(fyne.NewSize(1080, 12))
	return container.NewScroll(
		container.NewCenter(container.NewVBox(banner, width,
			container.NewGridWithColumns(3, begin, samples[0], samples[1]))))
}
