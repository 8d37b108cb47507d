/* The parts of the page, one file each. A failure is recorded in the page. */
#ifndef REPORT_FIGURES_H
#define REPORT_FIGURES_H

#include "sweep.h"

/* A figure is FIGURE_OPEN, its panels, FIGURE_CAPTION, the caption and FIGURE_CLOSE. */
#define FIGURE_OPEN(heading) "<figure><h3>" heading "</h3><div class=\"panels\">\n"
#define FIGURE_CAPTION "</div><figcaption>"
#define FIGURE_CLOSE "</figcaption></figure>\n"

/* A table of the L1s, each with the L2 chosen for it. */
void add_comparison(struct page *page, const struct sweep *sweeps, size_t count);

/* The chosen L2, the run's counts, and what the page leaves out. */
void add_summary(struct page *page, const struct sweep *sweep, const struct report_input *input);

void add_curves(struct page *page, const struct sweep *sweep);

void add_grid(struct page *page, const struct sweep *sweep);

/* From the L1's reuse distances to those of an L2. `focus` is optional. */
void add_steps(struct page *page, const struct sweep *sweep, const l2rdh_cache *focus);

void add_heat_maps(struct page *page, const struct sweep *sweep);

/* Draws the series of the profile `index`, if it has any. */
void add_timeline(struct page *page, const struct report_input *input, size_t index);

#endif
