"""Calls the C library in the installed vecfilt_c, without the GIL."""

from vecfilt_c.cython_api cimport (
    VF_OK, VF_UINT8, vf_apply, vf_clean, vf_default_settings, vf_image, vf_settings, vf_status,
    vf_status_text, vf_wrap,
)


cdef vf_image wrap(const unsigned char[:, :, ::1] image):
    return vf_wrap(&image[0, 0, 0], VF_UINT8, image.shape[0], image.shape[1], image.shape[2])


cdef check(vf_status status):
    if status != VF_OK:
        raise ValueError(vf_status_text(status).decode())


def denoise(const unsigned char[:, :, ::1] noisy, unsigned char[:, :, ::1] result):
    cdef vf_image source = wrap(noisy), target = wrap(result)
    with nogil:
        status = vf_clean(NULL, &source, &target, NULL)
    check(status)


def apply(str name, const unsigned char[:, :, ::1] noisy, unsigned char[:, :, ::1] result):
    cdef vf_image source = wrap(noisy), target = wrap(result)
    cdef vf_settings settings
    check(vf_default_settings(name.encode(), VF_UINT8, &settings))
    with nogil:
        status = vf_apply(&settings, &source, &target)
    check(status)
