package surface

import (
	"image"
	"image/color"
	"math"
)

// A long slanting line would need a mask as large as the rectangle that it spans. It is painted
// directly instead, at a cost in proportion to its length.

// Up to this width in pixels, the way that the segments of such a line end cannot be seen.
const maxSlantWidth = 5

// isLongAndStraight reports whether a path is a few straight segments, of which one spans more than a kept mask.
func isLongAndStraight(path []segment) (long bool) {
	if len(path) > maxKeptSegments {
		return false
	}
	for i, s := range path {
		if s.verb == curveTo || s.verb == closePath {
			return false
		}
		long = long || i > 0 && distance(path[0].to, s.to) >= maxKeptReach/2
	}
	return long
}

// slant strokes one segment. The dashes, if there are any, are a dash and a gap that begin at a.
func (r *Raster) slant(a, b point, ink color.NRGBA, width float64, dashes []float64) {
	length := distance(a, b)
	if !(length > 0 && length < math.MaxInt32) {
		return
	}
	// A steep line is a flat one with x and y exchanged.
	clip := r.target.Rect
	strideX, strideY := 4, r.target.Stride
	if math.Abs(b.y-a.y) > math.Abs(b.x-a.x) {
		a, b = point{a.y, a.x}, point{b.y, b.x}
		clip = image.Rect(clip.Min.Y, clip.Min.X, clip.Max.Y, clip.Max.X)
		strideX, strideY = strideY, strideX
	}
	slope := (b.y - a.y) / (b.x - a.x)
	stretch := length / math.Abs(b.x-a.x)
	half := width * stretch / 2
	first := int(min(max(math.Round(min(a.x, b.x)), float64(clip.Min.X)), float64(clip.Max.X)))
	end := int(max(min(math.Round(max(a.x, b.x)), float64(clip.Max.X)), float64(clip.Min.X)))
	for x := first; x < end; x++ {
		run := float64(x) + 0.5 - a.x
		top := a.y + slope*run - half
		bottom := top + 2*half
		if bottom <= float64(clip.Min.Y) || top >= float64(clip.Max.Y) {
			continue
		}
		if len(dashes) == 2 {
			periods := math.Abs(run) * stretch / (dashes[0] + dashes[1])
			if periods-math.Floor(periods) > dashes[0]/(dashes[0]+dashes[1]) {
				continue
			}
		}
		for y := max(int(math.Floor(top)), clip.Min.Y); y < clip.Max.Y && float64(y) < bottom; y++ {
			cover := min(bottom, float64(y+1)) - max(top, float64(y))
			pixel := r.target.Pix[(x-clip.Min.X)*strideX+(y-clip.Min.Y)*strideY:]
			blend((*[4]uint8)(pixel), ink, uint32(cover*float64(ink.A)))
		}
	}
}
