#include <l2rdh/version.h>

#define TEXT(number) #number
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *l2rdh_version(void)
{
    return DOTTED(L2RDH_VERSION_MAJOR, L2RDH_VERSION_MINOR, L2RDH_VERSION_PATCH);
}
