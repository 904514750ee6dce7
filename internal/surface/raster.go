package surface

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
)

// Raster paints into images. It keeps its buffers and glyphs from one frame to
// the next, and is not safe for concurrent use.
type Raster struct {
	target *image.RGBA
	filler vector.Rasterizer
	mask   image.Alpha
	// The current path as polylines, and its stroke as polygons.
	lines, shapes polygons
	clipped       [2][]point
	glyphs        map[glyphKey]*image.Alpha
	// masks holds those of small shapes, by their keys. Key and rounded are those of the current one.
	masks     map[string]*image.Alpha
	keptBytes int
	key       shapeKey
	rounded   []segment
}

// Canvas returns a canvas of the given logical size that paints into target at
// scale pixels to a unit. A sub-image as target clips the painting.
func (r *Raster) Canvas(target *image.RGBA, width, height, scale float64) vg.CanvasSizer {
	r.target = target
	return newPen(r, width, height, scale)
}

// Clear fills an image with an opaque colour.
func Clear(target *image.RGBA, c color.NRGBA) {
	draw.Draw(target, target.Rect, image.NewUniform(color.RGBA(c)), image.Point{}, draw.Src)
}

func (r *Raster) fill(path []segment, ink color.NRGBA) {
	if !isRectilinear(path) && r.stampKept(path, ink, 0) {
		return
	}
	r.lines.flatten(path)
	p := r.lines.points
	if len(r.lines.ends) == 1 && len(p) == 5 && r.lines.rectilinear() && p[0] == p[4] &&
		min(math.Abs(p[2].x-p[0].x), math.Abs(p[2].y-p[0].y)) >= 2 { // A thinner one might round to nothing.
		r.rectangle(p[0], p[2], ink)
		return
	}
	r.paint(&r.lines, ink)
}

func (r *Raster) stroke(path []segment, ink color.NRGBA, width float64, dashes []float64) {
	isSlanting := !isRectilinear(path)
	if isSlanting && width <= maxSlantWidth && len(dashes) <= 2 && isLongAndStraight(path) {
		for i := 1; i < len(path); i++ {
			if path[i].verb == lineTo {
				r.slant(path[i-1].to, path[i].to, ink, width, dashes)
			}
		}
		return
	}
	if isSlanting && len(dashes) == 0 && r.stampKept(path, ink, width) {
		return
	}
	r.lines.flatten(path)
	if len(dashes) > 0 {
		r.lines, r.shapes = r.lines.dashed(r.shapes, dashes, r.target.Rect), r.lines
	}
	if !r.lines.rectilinear() {
		r.shapes.outline(&r.lines, width)
		r.paint(&r.shapes, ink)
		return
	}
	// Level and upright lines are most of a diagram. They need no mask, and are
	// moved onto whole pixels to be sharp.
	pixels := max(1, math.Round(width))
	if width < 1 {
		ink.A = uint8(float64(ink.A) * max(width, 0.35))
	}
	r.lines.each(func(line []point) {
		for i := 1; i < len(line); i++ {
			a, b := line[i-1], line[i]
			r.rectangle(
				point{math.Round(min(a.x, b.x) - pixels/2), math.Round(min(a.y, b.y) - pixels/2)},
				point{math.Round(max(a.x, b.x)-pixels/2) + pixels, math.Round(max(a.y, b.y)-pixels/2) + pixels}, ink)
		}
	})
}

// box returns the pixels from a to b that lie on the target.
func (r *Raster) box(a, b point, low, high func(float64) float64) image.Rectangle {
	clip := r.target.Rect
	within := func(v float64, least, most int) int { return int(min(max(v, float64(least)), float64(most))) }
	if math.IsNaN(a.x + a.y + b.x + b.y) {
		return image.Rectangle{}
	}
	return image.Rect(
		within(low(min(a.x, b.x)), clip.Min.X, clip.Max.X), within(low(min(a.y, b.y)), clip.Min.Y, clip.Max.Y),
		within(high(max(a.x, b.x)), clip.Min.X, clip.Max.X), within(high(max(a.y, b.y)), clip.Min.Y, clip.Max.Y))
}

func (r *Raster) rectangle(a, b point, ink color.NRGBA) {
	box := r.box(a, b, math.Round, math.Round)
	var first []uint8
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := r.target.Pix[r.target.PixOffset(box.Min.X, y):][:4*box.Dx()]
		if first != nil && ink.A == 255 {
			copy(row, first)
			continue
		}
		for x := 0; x < len(row); x += 4 {
			blend((*[4]uint8)(row[x:]), ink, uint32(ink.A))
		}
		first = row
	}
}

// blend lays ink over a pixel. The target is opaque throughout.
func blend(pixel *[4]uint8, ink color.NRGBA, alpha uint32) {
	*pixel = [4]uint8{mix(pixel[0], ink.R, alpha), mix(pixel[1], ink.G, alpha), mix(pixel[2], ink.B, alpha), 255}
}

func mix(under, over uint8, alpha uint32) uint8 {
	return uint8((uint32(under)*(255-alpha) + uint32(over)*alpha + 127) / 255)
}

// paint fills polygons through a mask no larger than they are.
func (r *Raster) paint(shapes *polygons, ink color.NRGBA) {
	low, high := shapes.bounds()
	box := r.box(low, high, math.Floor, math.Ceil)
	if box.Empty() {
		return
	}
	// Cutting a shape shifts its edges a shade, which would show as a seam where
	// only a part is painted again. So only large ones are cut.
	if high.x-low.x < 300 && high.y-low.y < 300 {
		box = pixelsOver(low, high)
	}
	r.stamp(r.cover(shapes, box), box.Min, ink)
}

// cover returns how much of each pixel of box the polygons cover. The mask is
// valid until the next call.
func (r *Raster) cover(shapes *polygons, box image.Rectangle) *image.Alpha {
	r.filler.Reset(box.Dx(), box.Dy())
	r.filler.DrawOp = draw.Src
	shapes.each(func(polygon []point) {
		for i, p := range r.clip(polygon, box) {
			x := float32(p.x - float64(box.Min.X))
			y := float32(p.y - float64(box.Min.Y))
			if i == 0 {
				r.filler.MoveTo(x, y)
			} else {
				r.filler.LineTo(x, y)
			}
		}
		r.filler.ClosePath()
	})
	size := box.Dx() * box.Dy()
	if cap(r.mask.Pix) < size {
		r.mask.Pix = make([]uint8, size)
	}
	r.mask = image.Alpha{Pix: r.mask.Pix[:size], Stride: box.Dx(), Rect: image.Rectangle{Max: box.Size()}}
	r.filler.Draw(&r.mask, r.mask.Rect, image.Opaque, image.Point{})
	return &r.mask
}

// clip cuts a polygon to box, one side at a time (Sutherland and Hodgman).
func (r *Raster) clip(polygon []point, box image.Rectangle) []point {
	left := float64(box.Min.X)
	top := float64(box.Min.Y)
	right := float64(box.Max.X)
	bottom := float64(box.Max.Y)
	inside := true
	for _, p := range polygon {
		inside = inside && p.x >= left && p.x <= right && p.y >= top && p.y <= bottom
	}
	if inside {
		return polygon
	}
	for side, edge := range [4][3]float64{{1, 0, -left}, {-1, 0, right}, {0, 1, -top}, {0, -1, bottom}} {
		kept := r.clipped[side%2][:0]
		for i, b := range polygon {
			a := polygon[(i+len(polygon)-1)%len(polygon)]
			da := edge[0]*a.x + edge[1]*a.y + edge[2]
			db := edge[0]*b.x + edge[1]*b.y + edge[2]
			if (da < 0) != (db < 0) {
				kept = append(kept, along(a, b, da/(da-db)))
			}
			if db >= 0 {
				kept = append(kept, b)
			}
		}
		polygon = kept
		r.clipped[side%2] = kept
	}
	return polygon
}

// stamp lays ink through a mask that is moved by offset.
func (r *Raster) stamp(mask *image.Alpha, offset image.Point, ink color.NRGBA) {
	box := mask.Rect.Add(offset).Intersect(r.target.Rect)
	solid := [4]uint8{ink.R, ink.G, ink.B, 255}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := r.target.Pix[r.target.PixOffset(box.Min.X, y):]
		for x, cover := range mask.Pix[mask.PixOffset(box.Min.X-offset.X, y-offset.Y):][:box.Dx()] {
			if cover&ink.A == 255 {
				*(*[4]uint8)(row[4*x:]) = solid
			} else if cover != 0 {
				blend((*[4]uint8)(row[4*x:]), ink, uint32(cover)*uint32(ink.A)/255)
			}
		}
	}
}

// glyphKey counts size and the offset within a pixel in quarter pixels.
type glyphKey struct {
	r            rune
	size, offset int32
	bold         bool
}

const maxGlyphs = 8192

func (r *Raster) write(text run, ink color.NRGBA) {
	face := typefaceOf(text.bold)

	sin, cos := math.Sincos(text.angle)
	at := text.origin
	for _, c := range text.text {
		if math.Abs(text.angle) < 1e-6 && text.size < 64 {
			quarters := int(math.Round(4 * at.x))
			glyph := r.glyph(face, glyphKey{
				r:      c,
				size:   int32(math.Round(4 * text.size)),
				offset: int32(quarters & 3),
				bold:   text.bold,
			})
			r.stamp(glyph, image.Pt(quarters>>2, int(math.Round(at.y))), ink)
		} else {
			r.fill(face.outline(nil, c, func(p point) point {
				return point{at.x + text.size*(p.x*cos+p.y*sin), at.y + text.size*(p.y*cos-p.x*sin)}
			}), ink)
		}
		advance := face.advance(c) * text.size
		at = point{at.x + advance*cos, at.y - advance*sin}
	}
}

func (r *Raster) glyph(face *typeface, key glyphKey) *image.Alpha {
	if mask := r.glyphs[key]; mask != nil {
		return mask
	}
	if r.glyphs == nil || len(r.glyphs) >= maxGlyphs {
		r.glyphs = map[glyphKey]*image.Alpha{}
	}
	size := float64(key.size) / 4
	r.lines.flatten(face.outline(nil, key.r, func(p point) point {
		return point{p.x*size + float64(key.offset)/4, p.y * size}
	}))
	mask := image.NewAlpha(pixelsOver(r.lines.bounds()))
	if !mask.Rect.Empty() {
		// Unhinted small type is pale; this gives thin stems back their weight.
		for i, cover := range r.cover(&r.lines, mask.Rect).Pix {
			mask.Pix[i] = cover + uint8(uint32(cover)*uint32(255-cover)/512)
		}
	}
	r.glyphs[key] = mask
	return mask
}
