package widgets

import (
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"gonum.org/v1/plot/vg"

	"ramify/internal/surface"
)

// Renderer is a fyne.WidgetRenderer for a widget with a fixed set of parts.
type Renderer struct {
	Parts []fyne.CanvasObject
	Least func() fyne.Size
	// Arrange places the parts. Update brings them up to date with the widget
	// and the theme.
	Arrange func(fyne.Size)
	Update  func()
}

// Objects implements fyne.WidgetRenderer.
func (r *Renderer) Objects() []fyne.CanvasObject { return r.Parts }

// MinSize implements fyne.WidgetRenderer.
func (r *Renderer) MinSize() fyne.Size { return r.Least() }

// Layout implements fyne.WidgetRenderer.
func (r *Renderer) Layout(size fyne.Size) { r.Arrange(size) }

// Refresh implements fyne.WidgetRenderer.
func (r *Renderer) Refresh() { r.Update() }

// Destroy implements fyne.WidgetRenderer.
func (*Renderer) Destroy() {}

// Place moves and resizes an object.
func Place(o fyne.CanvasObject, x, y, width, height float32) {
	o.Move(fyne.NewPos(x, y))
	o.Resize(fyne.NewSize(max(width, 0), max(height, 0)))
}

// rasteriser is shared, for its glyphs, by all that paints on the window's thread.
var rasteriser surface.Raster

// Painting returns a raster that paint fills whole, in the window's own units.
func Painting(paint func(vg.CanvasSizer)) *canvas.Raster {
	var pixels *image.RGBA
	var raster *canvas.Raster
	raster = canvas.NewRaster(func(width, height int) image.Image {
		if bounds := image.Rect(0, 0, max(width, 1), max(height, 1)); pixels == nil || pixels.Rect != bounds {
			pixels = image.NewRGBA(bounds)
		}
		surface.Clear(pixels, Colours().Panel)
		if size := raster.Size(); size.Width > 0 && width > 0 {
			scale := float64(width) / float64(size.Width)
			paint(rasteriser.Canvas(pixels, float64(size.Width), float64(height)/scale, scale))
		}
		return pixels
	})
	raster.ScaleMode = canvas.ImageScalePixels
	return raster
}

// Focus gives the keyboard to an object in the main window, which is the one with the menu bar.
func Focus(o fyne.Focusable) {
	// Asking the driver for the object's canvas fails until it has been painted.
	windows := fyne.CurrentApp().Driver().AllWindows()
	for i, w := range slices.Backward(windows) {
		if w.MainMenu() != nil || w.FullScreen() {
			windows = windows[:i+1]
			break
		}
	}
	if len(windows) > 0 {
		windows[len(windows)-1].Canvas().Focus(o)
	}
}
