package surface

import (
	"image"
	"math"
)

// polygons is a list of point sequences in one reusable buffer.
type polygons struct {
	points []point
	ends   []int
}

func (s *polygons) reset() {
	s.points = s.points[:0]
	s.ends = s.ends[:0]
}

func (s *polygons) start() int {
	if len(s.ends) == 0 {
		return 0
	}
	return s.ends[len(s.ends)-1]
}

// add appends points and ends the sequence that they belong to.
func (s *polygons) add(points ...point) {
	s.points = append(s.points, points...)
	if len(s.points) > s.start() {
		s.ends = append(s.ends, len(s.points))
	}
}

func (s *polygons) each(visit func([]point)) {
	from := 0
	for _, to := range s.ends {
		visit(s.points[from:to])
		from = to
	}
}

func (s *polygons) bounds() (low, high point) {
	for i, p := range s.points {
		if i == 0 {
			low = p
			high = p
		}
		low = point{min(low.x, p.x), min(low.y, p.y)}
		high = point{max(high.x, p.x), max(high.y, p.y)}
	}
	return low, high
}

func (s *polygons) rectilinear() bool {
	all := true
	s.each(func(line []point) {
		for i := 1; i < len(line) && all; i++ {
			all = line[i].x == line[i-1].x || line[i].y == line[i-1].y
		}
	})
	return all
}

func distance(a, b point) float64 { return math.Sqrt((a.x-b.x)*(a.x-b.x) + (a.y-b.y)*(a.y-b.y)) }

// flatten replaces the content with path, its curves cut into short lines.
func (s *polygons) flatten(path []segment) {
	s.reset()
	for _, part := range path {
		switch drawing := len(s.points) > s.start(); {
		case part.verb == moveTo:
			s.add()
			s.points = append(s.points, part.to)
		case part.verb == closePath:
			if drawing {
				s.add(s.points[s.start()])
			}
		case part.verb == curveTo && drawing:
			from := s.points[len(s.points)-1]
			bend := max(distance(along(from, part.c2, 0.5), part.c1), distance(along(part.c1, part.to, 0.5), part.c2))
			steps := min(math.Ceil(4*math.Sqrt(bend)), 200)
			for i := 1.0; i < steps; i++ {
				t := i / steps
				middle := along(part.c1, part.c2, t)
				s.points = append(s.points,
					along(along(along(from, part.c1, t), middle, t), along(middle, along(part.c2, part.to, t), t), t))
			}
			fallthrough
		default:
			s.points = append(s.points, part.to)
		}
	}
	s.add()
}

// dashed returns the dashes of s that may show within clip, reusing out.
func (s *polygons) dashed(out polygons, pattern []float64, clip image.Rectangle) polygons {
	out.reset()
	centre := point{float64(clip.Min.X+clip.Max.X) / 2, float64(clip.Min.Y+clip.Max.Y) / 2}
	reach := float64(clip.Dx()+clip.Dy())/2 + 16
	s.each(func(line []point) {
		phase := 0
		left := max(pattern[0], 0.5)
		for i := 1; i < len(line); i++ {
			a, b := line[i-1], line[i]
			length := distance(a, b)
			for done := 0.0; done < length; {
				step := min(left, length-done)
				if from := along(a, b, done/length); phase%2 == 0 && distance(from, centre) < reach+step {
					out.points = append(out.points, from, along(a, b, (done+step)/length))
				}
				done += step
				left -= step
				if left <= 1e-9 {
					out.add()
					phase++
					left = max(pattern[phase%len(pattern)], 0.5)
				} else {
					break
				}
			}
		}
		out.add()
	})
	return out
}

// outline replaces the content with the stroke of lines: a strip for each
// segment and a wedge at each corner, all wound the same way so that overlaps
// add up rather than cancel.
func (s *polygons) outline(lines *polygons, width float64) {
	s.reset()
	lines.each(func(line []point) {
		var before, first point
		for i := 1; i < len(line); i++ {
			a, b := line[i-1], line[i]
			length := distance(a, b)
			if length == 0 {
				continue
			}
			n := point{(a.y - b.y) / length * width / 2, (b.x - a.x) / length * width / 2}
			s.add(point{a.x + n.x, a.y + n.y}, point{b.x + n.x, b.y + n.y}, point{b.x - n.x, b.y - n.y},
				point{a.x - n.x, a.y - n.y})
			if before == (point{}) {
				first = n
			} else if width > 1 {
				s.wedge(a, before, n)
			}
			before = n
		}
		if width > 1 && line[0] == line[len(line)-1] {
			s.wedge(line[0], before, first)
		}
	})
}

func (s *polygons) wedge(at, before, after point) {
	if before.x*after.y-before.y*after.x > 0 {
		before, after = point{-after.x, -after.y}, point{-before.x, -before.y}
	}
	s.add(at, point{at.x + before.x, at.y + before.y}, point{at.x + after.x, at.y + after.y})
}
