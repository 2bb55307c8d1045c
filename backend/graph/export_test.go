package graph

// Plain makes g reason one row at a time, with no short cuts.
func (g *Graph) Plain() *Graph {
	g.tuning.plain = true
	return g
}

// InSmallBatches makes even a small graph go through the workers, and now and then overfill a share.
func (g *Graph) InSmallBatches() *Graph {
	g.tuning = tuning{shares: 4, shareRows: 2, maxFindings: 6}
	return g
}
