/**
 * @file
 * @brief The paper's two-dimensional tables, RST and Hit-RDH.
 */
#ifndef L2RDH_TABLE_H
#define L2RDH_TABLE_H

#include <l2rdh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Rows 0 to a cutoff, one per reuse distance. Row `r` has columns 0 to `r`, since an epoch of `r`
 * references holds no more lines or hits than that; cells beyond are 0. Every value is finite and
 * not negative. One thread changes it at a time; any number may read it.
 */
typedef struct l2rdh_table l2rdh_table;

/**
 * Makes a table of zeros.
 * @param cutoff The last row, 1 to #L2RDH_MAX_CUTOFF.
 * @param[out] table The caller frees it with l2rdh_table_free().
 * @return #L2RDH_OK, #L2RDH_ERROR_ARGUMENT or #L2RDH_ERROR_NO_MEMORY.
 */
L2RDH_API l2rdh_status l2rdh_table_new(uint32_t cutoff, l2rdh_table **table);

/**
 * Releases a table.
 * @param table Optional.
 */
L2RDH_API void l2rdh_table_free(l2rdh_table *table);

/**
 * Reads the cutoff.
 * @param table The table.
 * @return The last row.
 */
L2RDH_API uint32_t l2rdh_table_cutoff(const l2rdh_table *table);

/**
 * Replaces a row. Columns from `count` on become 0.
 * @param table The table.
 * @param row 0 to the cutoff.
 * @param values From column 0, each from 0 to 1e100; those past column `row` must be 0.
 * @param count At most `cutoff + 1`.
 * @return #L2RDH_OK, #L2RDH_ERROR_ARGUMENT or #L2RDH_ERROR_NO_MEMORY.
 */
L2RDH_API l2rdh_status l2rdh_table_set_row(l2rdh_table *table, uint32_t row, const double *values,
                                           size_t count);

/**
 * Copies out the start of a row.
 * @param table The table.
 * @param row 0 to the cutoff.
 * @param[out] values Receives columns 0 to `count - 1`.
 * @param count At most `cutoff + 1`.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_table_get_row(const l2rdh_table *table, uint32_t row, double *values,
                                           size_t count);

/**
 * Divides each row by its sum: RST gives Prs (Eq. 3), Hit-RDH gives P_Nhit (Eq. 4). An empty row
 * stays all zeros.
 * @param table The table.
 * @param[out] normalized A new table; the caller frees it.
 * @return #L2RDH_OK, #L2RDH_ERROR_ARGUMENT or #L2RDH_ERROR_NO_MEMORY.
 */
L2RDH_API l2rdh_status l2rdh_table_normalize(const l2rdh_table *table, l2rdh_table **normalized);

#ifdef __cplusplus
}
#endif

#endif
