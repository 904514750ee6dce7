package app

import (
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/projects/examples"
	"ramify/widgets"
)

func heading(text string) *widget.Label {
	return &widget.Label{Text: text, TextStyle: fyne.TextStyle{Bold: true}}
}

func (w *window) startScreen() fyne.CanvasObject {
	section := func(title string) *widget.Label {
		label := heading(title)
		label.SizeName = theme.SizeNameSubHeadingText
		return label
	}
	begin := container.NewVBox(section("Start"))
	for _, kind := range editorKinds {
		begin.Add(widgets.NewItem(theme.ContentAddIcon(), "New "+lowerFirst(editors[kind].Title()), "", func() {
			w.create(kind)
		}))
	}
	begin.Add(widgets.NewItem(theme.FolderOpenIcon(), "Open a project…", "", w.chooseAndOpen))
	begin.Add(widgets.NewItem(theme.UploadIcon(), "Import a model…", "", w.chooseAndImport))
	begin.Add(section("Recent"))
	for _, path := range w.recent() {
		begin.Add(widgets.NewItem(theme.DocumentIcon(), filepath.Base(path), filepath.Dir(path), func() {
			w.openAnother(path)
		}))
	}
	if len(w.recent()) == 0 {
		begin.Add(widgets.Note("Projects that you open or save are listed here."))
	}
	samples := []*fyne.Container{container.NewVBox(section("Examples")), container.NewVBox(section(""))}
	for i, e := range examples.All() {
		samples[2*i/len(examples.All())].Add(widgets.NewItem(theme.MediaPlayIcon(), e.Title, e.Shows, func() {
			w.openAnother(examples.Prefix + e.Name)
		}))
	}
	logo := canvas.NewImageFromResource(w.app.Icon())
	logo.SetMinSize(fyne.NewSquareSize(72))
	name := heading("Ramify")
	name.SizeName = theme.SizeNameHeadingText
	banner := container.NewHBox(logo, container.New(layout.NewCustomPaddedVBoxLayout(-8),
		name, widget.NewLabel("Draw a dependability model, and see its results follow as you edit.")))
	width := canvas.NewRectangle(nil)
	width.SetMinSize(fyne.NewSize(1080, 12))
	return container.NewScroll(
		container.NewCenter(container.NewVBox(banner, width,
			container.NewGridWithColumns(3, begin, samples[0], samples[1]))))
}

// lowerFirst puts a title into a sentence, unless it begins with a person's name.
func lowerFirst(title string) string {
	if strings.HasPrefix(title, "Markov") || strings.HasPrefix(title, "Petri") {
		return title
	}
	return strings.ToLower(title)
}
