"""From the files that users have to arrays: tables, images, atlases and confounds."""
