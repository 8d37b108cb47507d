#include <l2rdh/file.h>

#include "base/error.h"
#include "base/output.h"

l2rdh_status l2rdh_file_save(const char *path, const void *data, size_t size, l2rdh_error *error)
{
    if (!path || (!data && size))
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    struct l2_output output;
    l2rdh_status status = l2_output_open(&output, path, error);
    if (!status)
        status = l2_output_write(&output, data, size, error);
    if (!status)
        status = l2_output_commit(&output, error);
    l2_output_close(&output);
    return status;
}
