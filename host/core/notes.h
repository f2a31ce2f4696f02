/* Notes that several places, or several ranks, may have cause for, and that the user should read once. */
#ifndef LLP_CORE_NOTES_H
#define LLP_CORE_NOTES_H

#include "host/core/env.h"

/* As llp_note, unless the report has that note already. */
void llp_note_once(llp_env *env, const char *format, ...) LLP_PRINTF(2);

/* Gives each rank the notes and warnings that only others have made, since rank 0 speaks for all. Collective. */
llp_status llp_share_notes(llp_env *env);

#endif
