/* R's write.table starts each row with its number, which filtering and sorting keep, and gives that column no name. */
#ifndef LLP_FORMATS_READ_EDGES_ROW_NUMBERS_H
#define LLP_FORMATS_READ_EDGES_ROW_NUMBERS_H

#include "host/formats/read/edges/layout.h"
#include "host/formats/read/edges/sample.h"

/* Moves the layout's columns past such numbers, or refuses where they could be sources. `first` is the first arc's row.
 */
llp_status llp_allow_for_row_numbers(llp_env *env, const llp_sample *sample, uint32_t header, uint32_t first,
                                     llp_row_layout *layout);

#endif
