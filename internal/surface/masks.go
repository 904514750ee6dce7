package surface

import (
	"image"
	"image/color"
	"math"
)

// A diagram draws the same few symbols over and over, so their masks are kept, as those of glyphs are.
// A shape is placed to a quarter of a pixel, and its points are rounded to a 32nd.

const (
	placeSteps = 4
	pointSteps = 32
	// A shape is kept if it has at most so many segments, and reaches no further than so many pixels.
	maxKeptSegments = 16
	maxKeptReach    = 280
	// The masks are all dropped when they take more than so many bytes.
	maxKeptBytes = 16 << 20
)

// shapeKey holds a rounded shape: the width of its stroke, or 0 for a fill, and then its segments.
type shapeKey []byte

// stampKept fills or strokes a small path through its kept mask, and reports whether it is small enough.
func (r *Raster) stampKept(path []segment, ink color.NRGBA, width float64) bool {
	if len(path) == 0 || len(path) > maxKeptSegments || width > maxKeptReach {
		return false
	}
	start := path[0].to
	if !(math.Abs(start.x)+math.Abs(start.y) < 1e6) {
		return false
	}
	x := int(math.Round(placeSteps * start.x))
	y := int(math.Round(placeSteps * start.y))
	offset := point{float64(x&(placeSteps-1)) / placeSteps, float64(y&(placeSteps-1)) / placeSteps}
	small := true
	round := func(v float64) float64 {
		small = small && math.Abs(v) < maxKeptReach
		steps := int16(math.Round(v * pointSteps))
		r.key = append(r.key, byte(steps), byte(steps>>8))
		return float64(steps) / pointSteps
	}
	place := func(p point) point { return point{round(p.x - start.x + offset.x), round(p.y - start.y + offset.y)} }

	r.key = r.key[:0]
	r.rounded = r.rounded[:0]
	if width > 0 {
		width = max(width, 1.0/pointSteps)
	}
	width = round(width)
	for _, s := range path {
		r.key = append(r.key, byte(s.verb))
		if s.verb == curveTo {
			s.c1 = place(s.c1)
			s.c2 = place(s.c2)
		}
		if s.verb != closePath {
			s.to = place(s.to)
		}
		r.rounded = append(r.rounded, s)
	}
	if !small {
		return false
	}
	mask := r.masks[string(r.key)]
	if mask == nil {
		mask = r.keep(width)
	}
	r.stamp(mask, image.Pt(x>>2, y>>2), ink)
	return true
}

// keep makes the mask of the rounded path.
func (r *Raster) keep(width float64) *image.Alpha {
	if r.masks == nil || r.keptBytes > maxKeptBytes {
		r.masks = map[string]*image.Alpha{}
		r.keptBytes = 0
	}
	shapes := &r.lines
	r.lines.flatten(r.rounded)
	if width > 0 {
		r.shapes.outline(&r.lines, width)
		shapes = &r.shapes
	}
	mask := image.NewAlpha(pixelsOver(shapes.bounds()))
	if !mask.Rect.Empty() {
		copy(mask.Pix, r.cover(shapes, mask.Rect).Pix)
	}
	r.masks[string(r.key)] = mask
	r.keptBytes += len(mask.Pix) + len(r.key) + maskOverhead
	return mask
}

// maskOverhead is about the size of a mask's header and its entry in the map.
const maskOverhead = 128

func pixelsOver(low, high point) image.Rectangle {
	return image.Rect(int(math.Floor(low.x)), int(math.Floor(low.y)), int(math.Ceil(high.x)), int(math.Ceil(high.y)))
}

// isRectilinear reports whether a path has only level and upright lines.
func isRectilinear(path []segment) bool {
	var first, last point
	for _, s := range path {
		to := s.to
		switch s.verb {
		case curveTo:
			return false
		case moveTo:
			first = to
			last = to
		case closePath:
			to = first
		}
		if to.x != last.x && to.y != last.y {
			return false
		}
		last = to
	}
	return true
}
