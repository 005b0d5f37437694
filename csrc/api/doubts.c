#include "doubts.h"

/* A doubt is raised above these shares of a survey. */
static const double UNSURE = 0.3, MANY_PIXELS = 0.1, MUCH_LIGHT = 0.25;

vf_bearing vf_choose_others(const vf_bearing *bearings, int count, bool *is_useful)
{
    bool has_moved = false, has_any = false;
    for (int i = 0; i < count; i++)
        has_moved |= bearings[i] == VF_MOVED;
    /* If the scene is seen to move, a frame that shows too little of it cannot be placed. */
    for (int i = 0; i < count; i++)
        has_any |= is_useful[i] =
            bearings[i] != VF_UNRELATED && !(has_moved && bearings[i] == VF_BLANK);
    return has_moved ? VF_MOVED : has_any ? VF_STILL : VF_UNRELATED;
}

unsigned vf_find_doubts(const vf_survey *surveys, ptrdiff_t groups, const vf_bearing *bearing)
{
    bool is_blinded = false, has_impulses = false, is_sharp = false, takes_much = false;
    for (const vf_survey *survey = surveys; survey < surveys + groups; survey++) {
        is_blinded |= vf_is_blinded(survey);
        has_impulses |= survey->impulse_rate > 0;
        is_sharp |= survey->unsure > UNSURE;
        takes_much |= survey->pixel_share > MANY_PIXELS || survey->light_share > MUCH_LIGHT;
    }
    const bool is_alone = bearing && (is_blinded || *bearing == VF_UNRELATED);
    /* Dense impulses explain the repairs, and a scene that moves is told from the defects. */
    if (has_impulses || (bearing && !is_alone && *bearing == VF_MOVED))
        is_sharp = takes_much = false;
    return (is_alone ? VF_DOUBT_ALONE : 0) | (is_sharp     ? VF_DOUBT_SHARP_SCENE
                                              : takes_much ? VF_DOUBT_MUCH_TAKEN
                                                           : 0);
}
