package cuts

// separateImpliedBounds offers the variable bounds that the point violates.
func separateImpliedBounds(p *point, found *candidates) {
	p.work += len(p.switched)
	for k := range p.switched {
		b := &p.switched[k]
		if !p.variables[b.binary].fractional {
			continue
		}
		if line, ok := b.linear(p.variables[b.column].bounds[b.side]); ok && p.distanceTo(line) < -leastEfficacy {
			found.start(0).addDistance(p, b.column, -b.side.sign(), line.bound)
			found.finish()
		}
	}
}
