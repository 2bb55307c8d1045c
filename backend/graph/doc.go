// Package graph holds a temporal RDF graph in memory and keeps its closure under a set of rules.
//
// Terms are integers, and each triple has two sets of periods: when it is asserted, and when it is
// in the closure. Close brings the second up to date in three steps:
//
//	retracted time ──remove──▶ what may have followed is taken out, then derived again if it can be
//	asserted time  ──derive──▶ each triple's newly gained time is joined with the closure so far
//	maximal periods ──ends───▶ rules that read the ends of periods run last, on a settled closure
//
// A row is a triple with its times. Its inbox gathers the time that it is about to gain or lose, and
// a queue lists the rows whose inbox is not empty. A trigger is a premise through which a change
// to a row enters a rule. A residual is a trigger whose rule is matched against the schema already.
// With no base, long queues are taken in batches, whose rules workers apply on several cores.
//
// Everything that a later Close needs is a triple, so a store that keeps the triples of a Graph can
// serve as the Base of the next one.
package graph
