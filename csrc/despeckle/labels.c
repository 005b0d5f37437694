/* A speck of labels takes the commonest label beside it. */
#include "task.h"

typedef struct {
    Task *task;
    Place speck;
    ptrdiff_t voters, labels; /* in the task's `places` and `beside` */
} Ballot;

static void add_vote(Ballot *ballot, Place at)
{
    Task *task = ballot->task;
    const Sheet *sheet = &task->sheet;
    if (!is_on_sheet(sheet, at) || have_one_value(sheet, at, ballot->speck) ||
        *mark_at(task, at) & SEEN || is_missing(sheet, at))
        return;
    *mark_at(task, at) |= SEEN;
    task->places[ballot->voters++] = at;

    Weighed *label = task->beside, *end = label + ballot->labels;
    while (label < end && !have_one_value(sheet, at, label->at))
        label++;
    if (label == end)
        task->beside[ballot->labels++] = (Weighed){at, 0};
    label->weight++;
    if (is_before(at, label->at))
        label->at = at;
}

/* False if nothing is beside the speck. */
static bool elect(Task *task, const Span *spans, ptrdiff_t first, Place *donor)
{
    Ballot ballot = {task, {spans[first].row, spans[first].start}, 0, 0};
    ptrdiff_t diagonal = task->rule.connectivity == 8;
    for (ptrdiff_t i = first; i; i = spans[i].next) {
        Span span = spans[i];
        add_vote(&ballot, (Place){span.row, span.start - 1});
        add_vote(&ballot, (Place){span.row, span.stop});
        for (ptrdiff_t x = span.start - diagonal; x < span.stop + diagonal; x++) {
            add_vote(&ballot, (Place){span.row - 1, x});
            add_vote(&ballot, (Place){span.row + 1, x});
        }
    }
    for (ptrdiff_t i = 0; i < ballot.voters; i++)
        *mark_at(task, task->places[i]) = 0;
    vf_should_stop(&task->stop_check, ballot.voters * ballot.labels);

    Weighed winner = {.weight = 0};
    for (ptrdiff_t i = 0; i < ballot.labels; i++)
        if (outweighs(task->beside[i], winner))
            winner = task->beside[i];
    *donor = winner.at;
    return ballot.labels > 0;
}

void vf_relabel_zone(void *context, const Span *spans, ptrdiff_t first)
{
    Task *task = context;
    const Sheet *sheet = &task->sheet;
    Place speck = {spans[first].row, spans[first].start}, donor = {speck.row, speck.column - 1};
    /* Of two labels, any pixel beside the speck has the other. */
    bool has_donor =
        task->rule.kind == VF_SPECKS_TWO_LABELS && donor.column >= 0 && !is_missing(sheet, donor);
    if (task->stop_check.stopped || (!has_donor && !elect(task, spans, first, &donor)))
        return;
    if (task->rule.polarity != VF_BOTH) {
        double excess = level_at(sheet, speck) - level_at(sheet, donor);
        if (task->rule.polarity == VF_BRIGHT ? excess <= 0 : excess >= 0)
            return;
    }
    for (ptrdiff_t i = first; i; i = spans[i].next)
        vf_overwrite_span(task, spans[i], donor);
}
