/* Usage: clean NAME ROWS COLUMNS <noisy.rgb >clean.rgb
 * Cleans raw 8-bit RGB frames. NAME is denoise, despeckle or a filter. Build it with:
 *     cc clean.c -o clean $(pkg-config --cflags --libs vecfilt) */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <vecfilt.h>

static vf_status clean(const char *name, const vf_image *in, const vf_image *out)
{
    if (strcmp(name, "denoise") == 0)
        return vf_clean(NULL, in, out, NULL);
    if (strcmp(name, "despeckle") == 0)
        return vf_despeckle(NULL, in, out, NULL);
    vf_settings settings;
    vf_status status = vf_default_settings(name, in->dtype, &settings);
    return status == VF_OK ? vf_apply(&settings, in, out) : status;
}

static int fail(const char *reason)
{
    fprintf(stderr, "clean: %s\n", reason);
    return EXIT_FAILURE;
}

int main(int count, char **arguments)
{
    const int rows = count == 4 ? atoi(arguments[2]) : 0, columns = rows ? atoi(arguments[3]) : 0;
    if (rows < 1 || columns < 1) {
        fprintf(stderr, "With vecfilt %s, NAME is one of: denoise despeckle", vf_version());
        for (size_t i = 0; vf_filter_name(i); i++)
            fprintf(stderr, " %s", vf_filter_name(i));
        fputc('\n', stderr);
        return fail("give NAME ROWS COLUMNS");
    }
    const size_t bytes = (size_t)rows * (size_t)columns * 3;
    uint8_t *pixels = malloc(bytes), *result = malloc(bytes);
    const vf_image in = vf_wrap(pixels, VF_UINT8, rows, columns, 3);
    const vf_image out = vf_wrap(result, VF_UINT8, rows, columns, 3);

    vf_status status = pixels && result ? VF_OK : VF_NO_MEMORY;
    size_t got = 0;
    while (status == VF_OK && (got = fread(pixels, 1, bytes, stdin)) == bytes)
        if ((status = clean(arguments[1], &in, &out)) == VF_OK)
            fwrite(result, 1, bytes, stdout);
    free(pixels);
    free(result);
    if (status != VF_OK)
        return fail(vf_status_text(status));
    if (fflush(stdout) || ferror(stdout))
        return fail("cannot write the output");
    return got ? fail("the input ends within a frame") : EXIT_SUCCESS;
}
