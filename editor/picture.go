package editor

import (
	"image"
	"image/color"
	"math"
	"runtime"

	"fyne.io/fyne/v2/canvas"

	"ramify/assets"
	"ramify/editor/diagram"
	"ramify/internal/parallel"
	"ramify/internal/surface"
	"ramify/widgets"
)

// A large area is painted in so many bands, on all cores. A band is at least so many pixels high.
const (
	bands      = 4
	lowestBand = 100
)

// picture is the painted canvas, and what must be painted again.
type picture struct {
	canvas *Canvas
	image  *canvas.Raster
	pixels *image.RGBA
	// rasters holds one for each band.
	rasters [bands]surface.Raster
	// whole is set if all is out of date, and otherwise dirty is what is.
	whole bool
	dirty diagram.Rect
}

func newPicture(c *Canvas) *picture {
	p := &picture{canvas: c}
	p.image = canvas.NewRaster(p.paint)
	p.image.ScaleMode = canvas.ImageScalePixels
	return p
}

func (p *picture) repaintAll() {
	p.whole = true
	p.image.Refresh()
	p.canvas.minimap.follow()
}

func (p *picture) repaint(area diagram.Rect) {
	if area != (diagram.Rect{}) {
		p.dirty = p.dirty.Union(area.Grown(diagram.Halo(p.canvas.viewport.view.Zoom)))
		p.image.Refresh()
	}
}

func (p *picture) paint(width, height int) image.Image {
	c := p.canvas
	size := p.image.Size()
	if bounds := image.Rect(0, 0, max(width, 1), max(height, 1)); p.pixels == nil || p.pixels.Rect != bounds {
		p.pixels = image.NewRGBA(bounds)
		p.whole = true
	}
	scale := float64(p.pixels.Rect.Dx()) / float64(max(size.Width, 1))
	area := c.viewport.sight()
	if !p.whole {
		area = p.dirty
	}
	p.whole = false
	p.dirty = diagram.Rect{}
	if area == (diagram.Rect{}) {
		return p.pixels
	}
	low := c.viewport.view.ToCanvas(area.Min).Scale(scale)
	high := c.viewport.view.ToCanvas(area.Max).Scale(scale)
	pixel := func(x float64) int { return int(min(max(x, -1), 1e6)) }
	clip := p.pixels.SubImage(image.Rect(pixel(low.X), pixel(low.Y), pixel(high.X)+2, pixel(high.Y)+2)).(*image.RGBA)
	if clip.Rect.Empty() {
		return p.pixels
	}
	colours := widgets.Colours()
	count := min(max(clip.Rect.Dy()/lowestBand, 1), bands, runtime.GOMAXPROCS(0))
	parallel.Each(count, func(i int) {
		band := clip.Rect
		band.Min.Y = clip.Rect.Min.Y + clip.Rect.Dy()*i/count
		band.Max.Y = clip.Rect.Min.Y + clip.Rect.Dy()*(i+1)/count
		p.paintBand(&p.rasters[i], band, scale, colours)
	})
	return p.pixels
}

func (p *picture) paintBand(raster *surface.Raster, band image.Rectangle, scale float64, colours assets.Palette) {
	c := p.canvas
	view := c.viewport.view
	pixels := p.pixels.SubImage(band).(*image.RGBA)
	surface.Clear(pixels, colours.Paper)
	p.paintGrid(pixels, scale, color.RGBA(colours.Grid))
	inDiagram := func(at image.Point) diagram.Point {
		return view.ToDiagram(diagram.Point{X: float64(at.X) / scale, Y: float64(at.Y) / scale})
	}
	area := diagram.Spanning(inDiagram(band.Min), inDiagram(band.Max)).Grown(1 / view.Zoom)
	whole := p.pixels.Rect.Size()
	target := raster.Canvas(pixels, float64(whole.X)/scale, float64(whole.Y)/scale, scale)
	c.scene.Draw(target, view, area, colours, &c.overlay)
}

func (p *picture) paintGrid(clip *image.RGBA, scale float64, ink color.RGBA) {
	step := 2 * diagram.Grid * p.canvas.viewport.view.Zoom * scale
	if step < 10*scale {
		return
	}
	origin := p.canvas.viewport.view.ToCanvas(diagram.Point{}).Scale(scale)
	dot := int(math.Round(1.5 * scale))
	first := func(origin float64, from int) float64 { return math.Floor((float64(from-dot) - origin) / step) }
	for row := first(origin.Y, clip.Rect.Min.Y); origin.Y+row*step < float64(clip.Rect.Max.Y+dot); row++ {
		for column := first(origin.X, clip.Rect.Min.X); origin.X+column*step < float64(clip.Rect.Max.X+dot); column++ {
			x := int(math.Round(origin.X+column*step)) - dot/2
			y := int(math.Round(origin.Y+row*step)) - dot/2
			for i := range dot * dot {
				clip.SetRGBA(x+i%dot, y+i/dot, ink)
			}
		}
	}
}
