package trdf

import (
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
)

// gutierrez reads a node X of the paper's Definition 4: it reifies a triple, and has temporal nodes Y,
// each with instants, or with intervals Z that have an initial and a final time.
func (d *decoding) gutierrez(about *subject, x *node) {
	if len(x[comparesRole])+len(x[comparisonRole]) > 0 {
		d.constraints(about, x)
	}
	if len(x[subjectRole])+len(x[predicateRole])+len(x[objectRole]) == 0 {
		return
	}
	earlier := len(d.problems)
	at := d.claim(about, x, subjectRole, predicateRole, objectRole, temporalRole)
	triple := d.reification(x, at)
	if len(x[temporalRole]) == 0 {
		d.one(nil, at, "tpl")
	}
	var times []timing
	for _, link := range x[temporalRole] {
		times = append(times, d.temporal(link)...)
	}
	if len(d.problems) > earlier {
		d.problems = d.problems[:earlier+1] // One triple is left out, so there is one report.
		return
	}
	for _, time := range times {
		if time.uncertain != nil {
			d.replaceUncertain(x[subjectRole][0], triple, time.uncertain)
		} else {
			d.replace(x[subjectRole][0], triple, *time.known)
		}
	}
}

// reification returns the triple that a node names. If it names several, all are marked as timed,
// so that skipping the node leaves none of them to hold always.
func (d *decoding) reification(x *node, at diag.Place) (t rdf.Triple) {
	t.Subject, _ = d.one(x[subjectRole], at, "tsubj")
	t.Predicate, _ = d.one(x[predicateRole], at, "tpred")
	t.Object, _ = d.one(x[objectRole], at, "tobj")
	if t.Subject.Kind == rdf.Literal || t.Predicate.Kind != rdf.IRI {
		d.fail(at, "tsubj must be an IRI or a blank node, and tpred an IRI", "this node does not name a triple of RDF")
	}
	const most = 16 // Bounds the product.
	for _, s := range x[subjectRole][:min(most, len(x[subjectRole]))] {
		for _, p := range x[predicateRole][:min(most, len(x[predicateRole]))] {
			for _, o := range x[objectRole][:min(most, len(x[objectRole]))] {
				d.timed[rdf.Triple{Subject: s.object, Predicate: p.object, Object: o.object}] = true
			}
		}
	}
	if len(x[subjectRole]) == 0 || len(x[predicateRole]) == 0 || len(x[objectRole]) == 0 {
		d.damaged = true
	}
	return t
}

// temporal returns the times of the node Y that a link leads to. A zero one has a problem.
func (d *decoding) temporal(link note) (times []timing) {
	var y, z node
	about := d.byName[link.object]
	if d.fill(&y, about); len(y[instantRole])+len(y[intervalRole]) == 0 {
		d.one(nil, link.place(), "instant or interval")
		return nil
	}
	d.claim(about, &y, instantRole, intervalRole)
	for _, instant := range y[instantRole] {
		times = append(times, d.timing(instant.place(), instant.object))
	}
	for _, interval := range y[intervalRole] {
		about := d.byName[interval.object]
		if d.fill(&z, about); z.hasTime() {
			d.claim(about, &z, fromRole, toRole)
		}
		if ends, blamed := d.ends(&z, interval.place(), true); ends != nil {
			times = append(times, d.timing(blamed, ends...))
		}
	}
	return times
}
